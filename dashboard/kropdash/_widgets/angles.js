const SVG = "http://www.w3.org/2000/svg"

function shape(tag, attributes, parent) {
  const node = document.createElementNS(SVG, tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  return parent ? parent.appendChild(node) : node
}

export function render({model, el}) {
  const circle = shape("svg", {viewBox: "-74 -74 148 148", role: "img", "aria-label": "The angles on a circle"})
  shape("circle", {r: 62, class: "guide"}, circle)
  shape("path", {d: "M-68 0H68M0 -68V68", class: "guide"}, circle)
  const handles = shape("g", {}, circle)
  const fields = document.createElement("div")
  fields.className = "fields"
  el.append(circle, fields)

  let levels = [], dragged = null

  function place(k, theta) {
    // Handles at nearly the same angle move inwards, so that each can be seen and grabbed.
    const close = (angles) => angles.filter((other) => Math.cos(other - theta) > 0.97).length
    const near = close(model.thetas.slice(0, k)), crowd = close(model.thetas)
    const radius = 62 - near * Math.min(15, 52 / Math.max(crowd - 1, 1)), x = radius * Math.cos(theta), y = -radius * Math.sin(theta)
    const {spoke, handle, input} = levels[k]
    spoke.setAttribute("d", `M0 0L${x} ${y}`)
    handle.setAttribute("transform", `translate(${x} ${y})`)
    input.value = +(theta * 180 / Math.PI).toFixed(1)
  }

  function level(k) {
    const spoke = shape("path", {class: "spoke"})
    handles.prepend(spoke)
    const handle = shape("g", {class: "handle"}, handles)
    shape("circle", {r: 9}, handle)
    shape("text", {y: 4}, handle).textContent = k
    handle.onpointerdown = (event) => { dragged = k; handle.setPointerCapture(event.pointerId) }
    handle.onpointermove = (event) => {
      if (dragged !== k) return
      const box = circle.getBoundingClientRect()
      const turn = Math.atan2(box.top + box.height / 2 - event.clientY, event.clientX - box.left - box.width / 2)
      const degrees = (Math.round(turn * 180 / Math.PI) + 360) % 360
      if (degrees == input.valueAsNumber) return
      place(k, degrees * Math.PI / 180)
      model.send_msg({k, degrees})
    }
    handle.onlostpointercapture = () => { dragged = null }

    const label = fields.appendChild(document.createElement("label"))
    label.innerHTML = `<span>θ<sub>${k}</sub></span><input type="number" step="any" aria-label="θ${k} in degrees">`
    const input = label.lastChild
    input.onchange = () => {
      if (Number.isFinite(input.valueAsNumber)) model.send_msg({k, degrees: input.valueAsNumber % 360})
      else place(k, model.thetas[k])
    }
    return {spoke, handle, input, label}
  }

  function draw() {
    for (const {spoke, handle, label} of levels.splice(model.thetas.length)) [spoke, handle, label].forEach((n) => n.remove())
    while (levels.length < model.thetas.length) levels.push(level(levels.length))
    model.thetas.forEach((theta, k) => { if (k !== dragged) place(k, theta) })
  }
  model.on("thetas", draw)
  draw()
}
