// A circle with a handle for each angle. The fields beside it are ordinary controls, and serve the keyboard.
import {morph} from "./morph.js"

const RADIUS = 62
const GUIDES = `<circle r="${RADIUS}" class="guide"/><path d="M-68 0H68M0 -68V68" class="guide"/>`

export class AngleDial {
  constructor(el, screen) {
    this.el = el
    this.screen = screen
    this.dragged = null // the number of an angle
    el.onpointerdown = (event) => {
      const handle = event.target.closest(".handle")
      if (!handle || !screen.live) return
      this.dragged = Number(handle.dataset.key)
      handle.setPointerCapture(event.pointerId)
    }
    el.onpointermove = (event) => this.dragged !== null && this.turn(this.dragged, event)
    el.onlostpointercapture = () => { this.dragged = null }
  }

  update() {
    const degrees = JSON.parse(this.el.dataset.degrees)
    if (!(this.dragged in degrees)) this.dragged = null // its handle has gone
    this.draw(this.dragged === null ? degrees : degrees.with(this.dragged, this.degrees[this.dragged]))
  }

  turn(k, event) {
    const box = this.el.firstChild.getBoundingClientRect()
    const angle = Math.atan2(box.top + box.height / 2 - event.clientY, event.clientX - box.left - box.width / 2)
    const degrees = (Math.round(angle * 180 / Math.PI) + 360) % 360
    if (degrees == this.degrees[k]) return
    this.draw(this.degrees.with(k, degrees))
    this.screen.send(`theta ${k}`, degrees)
  }

  draw(degrees) {
    this.degrees = degrees
    const places = degrees.map((each) => each * Math.PI / 180).map(placeOfHandle)
    const spokes = places.map((place) => `<path class="spoke" d="M0 0L${place}"/>`)
    const handles = places.map((place, k) =>
      `<g class="handle" data-key="${k}" transform="translate(${place})"><circle r="9"/><text y="4">${k}</text></g>`)
    const shapes = [GUIDES, ...spokes, ...handles].join("")
    morph(this.el, `<svg viewBox="-74 -74 148 148" role="img" aria-label="The angles on a circle">${shapes}</svg>`)
  }
}

// Handles at nearly the same angle move inwards, so that each can be seen and grabbed.
function placeOfHandle(angle, k, angles) {
  const countNear = (others) => others.filter((other) => Math.cos(other - angle) > 0.97).length
  const step = Math.min(15, 52 / Math.max(countNear(angles) - 1, 1))
  const radius = RADIUS - step * countNear(angles.slice(0, k))
  return `${radius * Math.cos(angle)} ${-radius * Math.sin(angle)}`
}
