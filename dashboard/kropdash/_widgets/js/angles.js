// A circle with a handle for each angle. The fields beside it are ordinary controls, and serve the keyboard.

const RADIUS = 62

function svg(name, attributes, parent) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name)
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value)
  return parent.appendChild(node)
}

export class AngleDial {
  constructor(el, screen) {
    this.el = el
    this.screen = screen
    this.circle = svg("svg", {viewBox: "-74 -74 148 148", role: "img", "aria-label": "The angles on a circle"}, el)
    svg("circle", {r: RADIUS, class: "guide"}, this.circle)
    svg("path", {d: "M-68 0H68M0 -68V68", class: "guide"}, this.circle)
    this.spokes = svg("g", {}, this.circle)
    this.levels = []
    this.dragged = null
  }

  update() {
    const degrees = JSON.parse(this.el.dataset.degrees)
    if (this.dragged !== null) degrees[this.dragged] = this.degrees[this.dragged]
    this.degrees = degrees
    for (const level of this.levels.splice(degrees.length)) Object.values(level).forEach((node) => node.remove())
    while (this.levels.length < degrees.length) this.levels.push(this.level(this.levels.length))
    degrees.forEach((_, k) => this.place(k))
  }

  level(k) {
    const spoke = svg("path", {class: "spoke"}, this.spokes)
    const handle = svg("g", {class: "handle"}, this.circle)
    svg("circle", {r: 9}, handle)
    svg("text", {y: 4}, handle).textContent = k
    handle.onpointerdown = (event) => {
      if (!this.screen.live) return
      this.dragged = k
      handle.setPointerCapture(event.pointerId)
    }
    handle.onpointermove = (event) => this.dragged === k && this.turn(k, event)
    handle.onlostpointercapture = () => { this.dragged = null }
    return {spoke, handle}
  }

  turn(k, event) {
    const box = this.circle.getBoundingClientRect()
    const angle = Math.atan2(box.top + box.height / 2 - event.clientY, event.clientX - box.left - box.width / 2)
    const degrees = (Math.round(angle * 180 / Math.PI) + 360) % 360
    if (degrees == this.degrees[k]) return
    this.degrees[k] = degrees
    this.place(k)
    this.screen.send(`theta ${k}`, degrees)
  }

  // Handles at nearly the same angle move inwards, so that each can be seen and grabbed.
  place(k) {
    const angles = this.degrees.map((degrees) => degrees * Math.PI / 180)
    const countNear = (others) => others.filter((other) => Math.cos(other - angles[k]) > 0.97).length
    const step = Math.min(15, 52 / Math.max(countNear(angles) - 1, 1))
    const radius = RADIUS - step * countNear(angles.slice(0, k))
    const x = radius * Math.cos(angles[k])
    const y = -radius * Math.sin(angles[k])
    this.levels[k].spoke.setAttribute("d", `M0 0L${x} ${y}`)
    this.levels[k].handle.setAttribute("transform", `translate(${x} ${y})`)
  }
}
