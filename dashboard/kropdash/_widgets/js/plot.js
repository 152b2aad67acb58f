// A Bokeh figure in a document of its own. It is embedded from an empty figure, and then only its contents change.
import {columnsForLegend, dressFigure, eachModel, fitTitle, textScale} from "./figure.js"

const GESTURE = 400 // ms after a pan or a zoom in which the axes stay where the visitor put them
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
    this.observer = new ResizeObserver(() => this.fitLegend())
    this.observer.observe(el)
  }

  update() {
    if (this.waiting) return
    this.waiting = true
    // Bokeh refuses an element that has left the page, as one does when the view changes in mid-drawing.
    queue = queue.then(() => this.draw()).catch((error) => this.el.isConnected && reportError(error))
  }

  async draw() {
    this.waiting = false
    const {key, shape} = this.el.dataset
    const text = this.screen.parts[`plot ${key}`]
    if (!this.screen.root.contains(this.el)) return
    const look = `${shape} ${this.el.closest("[data-theme]").dataset.theme} ${textScale(this.el)}`
    if (look != this.look) await this.embed(this.screen.parts[`shape ${shape}`], JSON.parse(text))
    else if (text != this.text) this.patch(JSON.parse(text))
    this.look = look
    this.text = text
  }

  async embed(blank, contents) {
    // Bokeh lists every view on the page by its model's id, so each copy of a figure needs its own.
    const suffix = Math.random().toString(36).slice(2, 8)
    const item = JSON.parse(blank.replace(/"(id|root_id)":"([^"]+)"/g, `"$1":"$2-${suffix}"`))
    await untilAttached(this.el)
    fitTitle(this.el, contents)
    this.ids = {}
    eachModel(item, ({id, attributes}) => {
      this.ids[attributes.name] = id
      Object.assign(attributes, contents[attributes.name])
    })
    dressFigure(item, this.el, contents)
    this.contents = contents
    this.clear()
    this.rootId = item.root_id
    const views = await Bokeh.embed.embed_item(item, this.el)
    this.figure = views.roots[0].model
    this.listen()
  }

  patch(contents) {
    const handled = performance.now() - this.moved < GESTURE
    const events = []
    fitTitle(this.el, contents)
    for (const [name, properties] of Object.entries(contents)) {
      const isRange = name.endsWith("-range")
      if (JSON.stringify(properties) == JSON.stringify(this.contents[name]) || (isRange && handled)) continue
      for (const [attr, value] of Object.entries(properties)) {
        events.push({kind: "ModelChanged", model: {id: this.ids[name]}, attr, new: value})
      }
      this.contents[name] = properties
    }
    this.figure.document.apply_json_patch({events})
    this.fitLegend()
  }

  fitLegend() {
    const legend = this.figure?.below.find((model) => model.type == "Legend")
    if (legend) legend.ncols = columnsForLegend(this.el, this.contents)
  }

  listen() {
    const {tap, zoom} = this.el.dataset
    if (tap) this.figure.on_event("tap", ({x, y}) => this.screen.send(tap, {x, y}))
    if (zoom) this.figure.on_event("rangesupdate", ({x0, x1, y0, y1}) => this.screen.send(zoom, {x0, x1, y0, y1}))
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
    const own = Bokeh.documents.find((each) => each.get_model_by_id(this.rootId)) // even if its drawing was cut short
    this.figure = null
    this.look = null
    if (!own) return
    own.clear()
    Bokeh.documents.splice(Bokeh.documents.indexOf(own), 1)
  }

  remove() {
    this.observer.disconnect()
    queue = queue.then(() => this.clear()).catch(reportError)
  }
}

// A figure takes its colours and size from the page, and a notebook attaches an output only after making it.
async function untilAttached(el) {
  for (let tries = 0; !el.isConnected && tries < 100; tries++) await new Promise((done) => setTimeout(done, 20))
}
