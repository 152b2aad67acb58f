// The browser's half of screen.py: it shows the parts, and sends what the visitor does.
import {AngleDial} from "./angles.js"
import {listenToControls, syncControls} from "./controls.js"
import {listenToKeys} from "./keyboard.js"
import {Meanings} from "./meaning.js"
import {morph} from "./morph.js"
import {Plot} from "./plot.js"
import {deliver} from "./replies.js"

const WIDGETS = {plot: Plot, angles: AngleDial, meanings: Meanings}
const HELLOS = [0, 400, 1500, 4000, 10000] // ms; a notebook drops the answers that come before it has listed the output
const NO_ANSWER = 3000
const NARROW = 720
const COMPACT = 1100

export class Screen {
  // Without `post`, there is nobody to talk to: the page is a saved file.
  constructor(root, snapshot, post = null) {
    this.root = root
    this.version = snapshot.version
    this.parts = plain(snapshot.parts)
    this.onShow = () => {}
    this.post = post
    this.client = Math.random().toString(36).slice(2)
    this.sent = 0
    this.acked = 0
    this.widgets = new Map()
    this.timers = []
    this.live = post !== null

    root.classList.add("screen")
    this.fit(root.clientWidth || innerWidth)
    this.observer = new ResizeObserver(() => root.clientWidth && this.fit(root.clientWidth))
    this.observer.observe(root)
    listenToControls(this)
    listenToKeys(root)
    this.show()
    if (post) this.greet()
  }

  get narrow() {
    return this.root.classList.contains("narrow")
  }

  fit(width) {
    this.root.classList.toggle("narrow", width < NARROW)
    this.root.classList.toggle("compact", width < COMPACT)
  }

  greet() {
    this.timers = HELLOS.map((delay) => setTimeout(() => this.post({hello: this.version}), delay))
    if (!this.root.querySelector(".kernel-note")) return // a served page may just be slow
    this.timers.push(setTimeout(() => this.setLive(false), NO_ANSWER))
  }

  setLive(live) {
    this.live = live
    this.show()
  }

  // Returns the message's number, which `acked` reaches once the screen shows its effect.
  send(act, value = null) {
    if (this.live) this.post({client: this.client, number: ++this.sent, act, value})
    return this.sent
  }

  receive(message) {
    message = plain(message)
    if ("to" in message) return message.to == this.client && deliver(message, this.root)

    this.timers.splice(0).forEach(clearTimeout)
    this.acked = plain(message.acks)[this.client] ?? this.acked
    if (message.since > this.version) return this.post({hello: this.version}) // an update was lost
    const entries = Object.entries(plain(message.parts))
    this.parts = Object.fromEntries(entries.map(([name, part]) => [name, part ?? this.parts[name]]))
    this.version = message.version
    this.setLive(true)
  }

  show() {
    this.root.classList.toggle("asleep", !this.live && this.post !== null)
    this.root.classList.toggle("saved", this.post === null)
    morph(this.root, this.parts.html, (node) => this.prepare(node))
    syncControls(this)
    this.showWidgets()
    this.onShow()
  }

  prepare(node) {
    if (this.narrow) node.querySelectorAll("details[data-roomy]").forEach((details) => { details.open = false })
  }

  showWidgets() {
    for (const [el, widget] of this.widgets) {
      if (this.root.contains(el)) continue
      widget.remove?.()
      this.widgets.delete(el)
    }
    for (const el of this.root.querySelectorAll("[data-widget]")) {
      if (!this.widgets.has(el)) this.widgets.set(el, new WIDGETS[el.dataset.widget](el, this))
      this.widgets.get(el).update()
    }
  }

  close() {
    this.timers.splice(0).forEach(clearTimeout)
    this.observer.disconnect()
    for (const widget of this.widgets.values()) widget.remove?.()
  }
}

// Bokeh hands over a Python dict as an object or as a Map.
function plain(dict) {
  return dict instanceof Map ? Object.fromEntries(dict) : dict
}
