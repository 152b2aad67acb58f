// Plays back the tour that _commands/handout.py has recorded. Only the student's answers are worked out here.
import {readStored, store} from "./kept.js"
import {listenToPageKeys} from "./keyboard.js"
import {Screen} from "./screen.js"
import {bytesOf} from "./files.js"

const PLAY_PAUSE = 1500 // ms
const LOCAL_SERVER = "http://localhost:5006/"
const ANSWERS = `krop answers ${location.pathname}`

// Until this has succeeded, `root` holds the lessons as plain text.
export async function openHandout(root, packed) {
  if (!window.DecompressionStream) return
  const stream = new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("gzip"))
  const recording = await new Response(stream).json()
  new Handout(root, recording)
}

class Handout extends Screen {
  constructor(root, recording) {
    super(root, {parts: {html: ""}})
    root.classList.remove("saved")
    listenToPageKeys(root)
    addEventListener("hashchange", () => this.followAddress())
    this.recording = recording
    this.answers = readStored(ANSWERS) ?? {}
    this.followAddress()
  }

  followAddress() {
    const link = new URLSearchParams(location.hash.slice(1))
    const place = [link.get("page") ?? 1, link.get("beat") ?? 1].map(Number)
    if (`${place}` != `${this.place}`) this.go(place in this.recording.beats ? place : [1, 1])
  }

  go(place) {
    const [page, beat] = place
    if (this.place && `${place}` != `${this.place}`) location.hash = `page=${page}&beat=${beat}`
    this.place = place
    this.beat = this.recording.beats[place]
    this.scene = this.beat.scenes[this.answers[page]] ?? this.beat.scenes[0]
    this.slid = [...this.scene.start]
    this.pause()
    this.showScene()
  }

  send(act, value) {
    const [page] = this.place
    const move = this.beat.moves[`${act} ${value}`]
    if (act == "start again") this.forget()
    if (move) this.go(move)
    else if (act.startsWith("choice ")) this.answers[page] || this.keep({...this.answers, [page]: Number(act.split(" ")[1])})
    else if (act == "ask again") this.keep({...this.answers, [page]: 0})
    else if (act == "undo") this.keep(this.forgotten)
    else if (act == "play") this.toggleAnimation()
    else this.slide(act, value)
    return 0
  }

  forget() {
    if (Object.keys(this.answers).length) this.forgotten = this.answers
    this.keep({})
  }

  keep(answers) {
    this.answers = answers
    store(ANSWERS, answers)
    this.go(this.place)
  }

  slide(name, stop) {
    if (!this.scene.sliders.includes(name)) return
    this.slid[this.scene.sliders.indexOf(name)] = stop
    this.pause()
    this.showScene()
  }

  toggleAnimation() {
    const slider = this.scene.sliders.indexOf("step")
    const next = () => this.slid.with(slider, this.slid[slider] + 1)
    const isOver = () => !(next() in this.scene.screens)
    const tick = () => {
      this.slid = next()
      if (isOver()) this.pause()
      this.showScene()
    }
    if (this.animation) {
      this.pause()
    } else {
      if (isOver()) this.slid[slider] = 0
      this.animation = setInterval(tick, PLAY_PAUSE)
    }
    this.showScene()
  }

  pause() {
    clearInterval(this.animation)
    this.animation = null
  }

  showScene() {
    const parts = Object.entries(this.scene.screens[this.slid])
    this.update(Object.fromEntries(parts.map(([name, number]) => [name, this.recording.texts[number]])))
  }

  prepare(node) {
    super.prepare(node)
    if (this.animation) node.querySelector("[data-act=play]").textContent = this.recording.words.pause
    const canRecall = this.forgotten && !Object.keys(this.answers).length && this.place[0] == 1
    if (canRecall) node.querySelector(".news").insertAdjacentHTML("beforeend", this.recording.undo)
    if (node.querySelector(".recap")) this.mark(node)
    for (const button of node.querySelectorAll("[data-act=open]")) {
      if (`open ${button.value}` in this.beat.moves) continue
      const link = Object.assign(document.createElement("a"), {href: LOCAL_SERVER + button.value, target: "_blank"})
      link.append(...button.childNodes)
      button.replaceWith(link, ` (${this.recording.words.needs_krop})`)
    }
  }

  // The summary takes each of its lines from the recording in which all answers were like this one.
  mark(node) {
    const {correct, marks, scores, texts} = this.recording
    const kinds = correct.map((right, i) => {
      const guess = this.answers[i + 1]
      return !guess ? "skipped" : guess == right ? "right" : "wrong"
    })
    node.querySelectorAll(".recap li").forEach((line, i) => {
      const recorded = new DOMParser().parseFromString(texts[marks[kinds[i]]], "text/html")
      line.replaceWith(recorded.querySelectorAll(".recap li")[i])
    })
    const count = (kind) => kinds.filter((each) => each == kind).length
    node.querySelector(".headline").textContent = scores[count("right") + count("wrong")][count("right")]
  }
}
