// A Bokeh figure in a document of its own. It is embedded from an empty figure, and then only its contents change.
import {embedFigure, fitText, forgetFigure, readyFigure, textScale} from "./figure.js"
import {leaveOut, legendHtml, seriesIn} from "./legend.js"
import {dropdownHtml} from "./menus.js"
import {morph} from "./morph.js"
import {savePicture} from "./picture.js"

const CURSOR = "(cursor)" // as in _charts/style.py
const GESTURE = 400 // ms after a pan or a zoom in which the axes stay where the visitor put them
const FORMATS = ["svg", "png"].map((format) => {
  const name = format.toUpperCase()
  return `<button type="button" value="${format}" title="Save as ${name}">${name}</button>`
})
const FRAME = `<div class="figure"></div><div class="legend" role="group" aria-label="Series on show"></div>
${dropdownHtml("saves", "Save picture", FORMATS.join(""))}`
let queue = Promise.resolve() // one figure at a time, so that the first is on screen before the last is built

export class Plot {
  constructor(el, screen) {
    this.el = el
    this.screen = screen
    this.look = null
    this.figure = null
    this.moved = -Infinity
    this.waiting = false
    el.addEventListener("pointermove", (event) => { if (event.buttons) this.moved = performance.now() })
    el.addEventListener("pointerup", (event) => this.release(event))
    el.addEventListener("wheel", () => { this.moved = performance.now() }, {passive: true})
    el.innerHTML = FRAME
    const [canvas, legend, saves] = el.children
    Object.assign(this, {canvas, legend})
    legend.addEventListener("click", ({target}) => this.toggle(target.closest("button")?.dataset.key))
    saves.addEventListener("click", ({target}) => target.value && this.askToSave(target.value))
  }

  get blank() {
    return this.screen.parts[`shape ${this.el.dataset.shape}`]
  }

  get given() {
    return JSON.parse(this.screen.parts[`plot ${this.el.dataset.key}`])
  }

  isHidden = (series) => this.screen.ownLegend.get(series) ?? JSON.parse(this.el.dataset.hidden ?? "[]").includes(series)

  // The choice is a setting. With nobody to tell, as in a saved page, the screen keeps it.
  toggle(series) {
    const {screen} = this
    if (!series) return
    if (screen.model && screen.live) return screen.send("legend", {series, on: this.isHidden(series)})
    screen.ownLegend.set(series, !this.isHidden(series))
    screen.showWidgets()
  }

  // While results are still to come, _view_support/exports.py says when to save, and under which name.
  askToSave(format) {
    const {key, save} = this.el.dataset
    if (save && this.screen.model && this.screen.live) this.screen.send(save, format)
    else this.save(`krop-${key}${save ? "-partial" : ""}.${format}`)
  }

  save(filename) {
    const {blank} = this
    const contents = leaveOut(this.given, (series) => series == CURSOR || this.isHidden(series))
    queue = queue.then(() => savePicture(this.el, blank, contents, filename)).catch(reportError)
  }

  update() {
    if (this.waiting) return
    this.waiting = true
    // Bokeh refuses an element that has left the page, as one does when the view changes in mid-drawing.
    queue = queue.then(() => this.draw()).catch((error) => this.el.isConnected && reportError(error))
  }

  async draw() {
    this.waiting = false
    if (!this.screen.root.contains(this.el) || this.el.closest("details:not([open])")) return
    await untilAttached(this.el)
    const {key, shape, hidden} = this.el.dataset
    const look = `${shape} ${this.el.closest("[data-theme]")?.dataset.theme} ${textScale(this.el)}`
    const state = [this.screen.parts[`plot ${key}`], hidden, ...this.screen.ownLegend].join()
    if (!this.screen.root.contains(this.el) || (look == this.look && state == this.state)) return

    const contents = fitText(this.el, this.given)
    const hasLegend = hidden !== undefined
    const hadFocus = this.legend.matches(":focus-within")
    morph(this.legend, hasLegend ? legendHtml(seriesIn(contents), this.isHidden) : "")
    if (hadFocus && !this.legend.matches(":focus-within")) this.focusLegend()
    this.legend.classList.toggle("used", hasLegend)
    leaveOut(contents, this.isHidden)
    if (look == this.look) this.patch(contents)
    else await this.embed(contents)
    this.look = look
    this.state = state
  }

  // The entry that had the focus has moved into the menu, or the menu has gone.
  focusLegend() {
    const target = this.legend.querySelector(".opener") ?? this.legend.lastChild
    target?.focus()
  }

  async embed(contents) {
    const {item, ids} = readyFigure(this.blank, contents, this.el, {name: this.el.dataset.key})
    this.clear()
    Object.assign(this, {ids, contents, rootId: item.root_id})
    this.figure = (await embedFigure(item, this.canvas)).model
    const {tap, zoom} = this.el.dataset
    if (tap) this.figure.on_event("tap", ({x, y}) => this.screen.send(tap, {x, y}))
    if (zoom) this.figure.on_event("rangesupdate", ({x0, x1, y0, y1}) => this.screen.send(zoom, {x0, x1, y0, y1}))
  }

  patch(contents) {
    const handled = performance.now() - this.moved < GESTURE
    const events = []
    for (const [name, properties] of Object.entries(contents)) {
      const isRange = name.endsWith("-range")
      if (JSON.stringify(properties) == JSON.stringify(this.contents[name]) || (isRange && handled)) continue
      for (const [attr, value] of Object.entries(properties)) {
        events.push({kind: "ModelChanged", model: {id: this.ids[name]}, attr, new: value})
      }
      this.contents[name] = properties
    }
    this.figure.document.apply_json_patch({events})
  }

  // A finger cannot hover, so a tap is passed on as a mouse that has come to rest there.
  release(event) {
    this.moved = -Infinity
    if (event.pointerType != "touch") return
    const [target] = event.composedPath()
    const place = {clientX: event.clientX, clientY: event.clientY, pointerType: "mouse", isPrimary: true}
    const hover = (type) => target.dispatchEvent(new PointerEvent(type, {...place, bubbles: true, composed: true}))
    setTimeout(() => ["pointerenter", "pointermove"].forEach(hover), 50)
  }

  clear() {
    forgetFigure(this.rootId)
    this.figure = null
    this.look = null
  }

  remove() {
    queue = queue.then(() => this.clear()).catch(reportError)
  }
}

// A figure takes its colours and size from the page, and a notebook attaches an output only after making it.
async function untilAttached(el) {
  for (let tries = 0; !el.isConnected && tries < 100; tries++) await new Promise((done) => setTimeout(done, 20))
}
