// The teacher's browser keeps each class's tallies, and exports them with or without a server.
import {bytesOf, download} from "./files.js"
import {readStored, store} from "./kept.js"

const STORED = "krop-tallies"
const MOST_CLASSES = 5

export class Tallies {
  constructor(el, screen) {
    this.el = el
    this.screen = screen
    this.classes = [] // the latest first
  }

  update() {
    const {name, hasVotes} = this.el.dataset
    const file = this.screen.parts.tallies
    if (this.el.firstChild && name === this.name && file === this.file) return
    this.file = file
    this.classes = readStored(STORED, "localStorage") ?? this.classes
    const earlier = this.classes.filter((each) => each.name != name)
    if (hasVotes !== undefined) {
      this.classes = [{name, file, time: Date.now()}, ...earlier].slice(0, MOST_CLASSES)
      store(STORED, this.classes, "localStorage")
    }
    if (this.el.firstChild && name === this.name) return // a vote must not take a button from under the pointer
    this.name = name
    const when = (time) => new Date(time).toLocaleString("en-GB", {dateStyle: "medium", timeStyle: "short"})
    const buttons = earlier.map((each) => button(`Export tallies of ${when(each.time)}`, () => each.file))
    if (name) buttons.unshift(button("Export tallies", () => this.file))
    this.el.replaceChildren(...buttons)
  }
}

function button(textContent, file) {
  const onclick = () => download("krop-tallies.csv", new Blob([bytesOf(file())]))
  return Object.assign(document.createElement("button"), {type: "button", textContent, onclick})
}
