// The browser's half of screen.py: it shows the parts, and sends what the visitor does.
import {AngleDial} from "./angles.js"
import {listenToControls, syncControls} from "./controls.js"
import {hostTheme, watchHost} from "./host.js"
import {keepingFocus, listenToKeys} from "./keyboard.js"
import {Messages, MOST_BYTES, plain} from "./messages.js"
import {Meanings} from "./meaning.js"
import {listenToMenus} from "./menus.js"
import {morph} from "./morph.js"
import {Notices} from "./notices.js"
import {Plot} from "./plot.js"
import {Tallies} from "./tallies.js"
import {bytesOf, download} from "./files.js"

const WIDGETS = {plot: Plot, angles: AngleDial, meanings: Meanings, notices: Notices, tallies: Tallies}
const NO_KERNEL = 3000 // ms
const NARROW = 720
const COMPACT = 1100
const TOO_LARGE = `That is too large to send: it is over ${MOST_BYTES / 2 ** 20} MiB. Nothing was changed.`

export class Screen {
  // Without Panel's `model`, there is nobody to talk to: the page is a saved file.
  constructor(root, snapshot, model = null) {
    this.root = root
    this.parts = plain(snapshot.parts)
    this.onUpdate = () => {}
    this.messages = new Messages(this)
    this.widgets = new Map()
    this.awaiting = []
    this.closing = new AbortController()
    this.ownLegend = new Map() // series -> whether it is hidden, by clicks that no server has heard
    this.live = model !== null

    root.classList.toggle("saved", model === null)
    root.classList.add("screen")
    this.fit()
    this.observer = new ResizeObserver(() => root.clientWidth && this.fit()) // a notebook attaches an output late
    this.observer.observe(root)
    this.hostObserver = watchHost(() => this.followHost())
    listenToControls(this)
    listenToKeys(root)
    listenToMenus(root, this.closing.signal)
    root.addEventListener("toggle", () => this.showWidgets(), {capture: true}) // a folded plot is drawn once it is seen
    this.show()
    if (model) this.connect(model, snapshot)
    if (root.querySelector(".kernel-note")) this.timer = setTimeout(() => this.setLive(false), NO_KERNEL)
  }

  get sent() {
    return this.messages.sent
  }

  get acked() {
    return this.messages.acked
  }

  get computing() {
    return this.root.querySelector("[aria-busy=true]") !== null
  }

  get notices() {
    return this.widgets.get(this.root.querySelector(".notices"))
  }

  fit() {
    const width = this.root.clientWidth || innerWidth
    this.root.classList.toggle("narrow", width < NARROW)
    this.root.classList.toggle("compact", width < COMPACT)
    this.followHost()
  }

  followHost() {
    if (!this.root.querySelector("[data-follows-host]") || this.theme == hostTheme(this.root)) return
    this.theme = hostTheme(this.root)
    this.show()
  }

  connect(model, snapshot = model.snapshot) {
    this.model = model
    this.parts = plain(snapshot.parts)
    model.on("msg:custom", (message) => this.model == model && this.messages.receive(message))
    model.on("latest_message", () => model.latest_message && this.messages.receive(JSON.parse(model.latest_message)[1]))
    this.messages.open((message) => model.send_msg(message), snapshot.version)
    if (!this.live) this.setLive(true)
  }

  disconnect() {
    this.model = null
    this.messages.close()
    this.setLive(false)
  }

  setLive(live) {
    this.live = live
    this.show()
  }

  // Returns the message's number, which `acked` reaches once the screen shows its effect.
  send(act, value = null) {
    if (this.live) this.notices.say("refusal", this.messages.send(act, value) ? "" : TOO_LARGE, {closable: true})
    return this.sent
  }

  // A part that has not changed is null.
  update(parts) {
    clearTimeout(this.timer)
    if (this.model) this.ownLegend.clear()
    this.parts = Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, part ?? this.parts[name]]))
    this.setLive(true)
    this.onUpdate()
  }

  // Resolves once the screen shows the effect of all that has been sent.
  caughtUp() {
    return new Promise((done) => this.awaiting.push(done))
  }

  deliver({filename, base64, plot}) {
    if (plot) this.widgets.get(this.root.querySelector(`.plot-${plot}`))?.save(filename)
    else download(filename, new Blob([bytesOf(base64)]))
  }

  show() {
    this.root.classList.toggle("asleep", !this.live && this.root.querySelector(".kernel-note") !== null)
    keepingFocus(this.root, () => morph(this.root, this.parts.html, (node) => this.prepare(node)))
    this.followScene()
    syncControls(this)
    this.showWidgets()
    this.showWaiting()
    if (this.acked >= this.sent) this.awaiting.splice(0).forEach((done) => done())
  }

  // A new page of the tour is read from its top.
  followScene() {
    const view = this.root.querySelector("[data-scene]")
    const isNew = view && this.sceneName && view.dataset.scene != this.sceneName
    if (isNew && view.getBoundingClientRect().top < 0) view.scrollIntoView()
    this.sceneName = view?.dataset.scene
  }

  showWaiting() {
    const who = this.root.querySelector(".kernel-note") ? "kernel" : "server"
    this.root.classList.toggle("waiting", this.messages.waiting)
    this.notices?.say("waiting", this.messages.waiting ? `Waiting for the ${who}…` : "")
  }

  prepare(node) {
    for (const image of node.querySelectorAll("img[data-part]")) {
      if (image.dataset.part in this.parts) image.src = this.parts[image.dataset.part]
    }
    if (this.theme && node.querySelector("[data-follows-host]")) {
      node.querySelector(".krop").dataset.theme = this.theme
      node.querySelector("button.theme")?.setAttribute("value", this.theme)
    }
    if (this.root.matches(".narrow")) node.querySelectorAll("details[data-roomy]").forEach((details) => { details.open = false })
  }

  showWidgets() {
    for (const [el, widget] of this.widgets) {
      if (this.root.contains(el)) continue
      widget.remove?.()
      this.widgets.delete(el)
    }
    for (const el of this.root.querySelectorAll("[data-widget]")) {
      if (!this.widgets.has(el)) this.widgets.set(el, new WIDGETS[el.dataset.widget](el, this))
      this.widgets.get(el).update?.()
    }
  }

  close() {
    clearTimeout(this.timer)
    this.messages.close()
    this.closing.abort()
    this.observer.disconnect()
    this.hostObserver.disconnect()
    for (const widget of this.widgets.values()) widget.remove?.()
  }
}
