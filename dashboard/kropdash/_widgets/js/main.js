import {followPage} from "./page.js"
import {Screen} from "./screen.js"

const WIDGET_COMES_WITHIN = 3000 // ms
const outputsOnShow = () => window.kropOutputs ??= new Set()
const outputName = (root) => root.querySelector("[data-output]")?.dataset.output

// Panel calls this once for each place where a Surface is shown, and on krop's own page once for each session.
export function render({model, el}) {
  const reconnector = window.kropReconnector
  if (reconnector?.rejoin) return reconnector.rejoin(model)
  const screen = new Screen(el, model.snapshot, model)
  outputsOnShow().add(outputName(el))
  model.on("remove", () => screen.close())
  if (el.querySelector(".page")) followPage(screen, reconnector)
}

// See `stand_in` in saved.py.
export async function standIn(id, style, snapshot) {
  const pause = (ms) => new Promise((done) => setTimeout(done, ms))
  const name = outputName(new DOMParser().parseFromString(snapshot.parts.html, "text/html"))
  await pause(WIDGET_COMES_WITHIN)
  const place = document.getElementById(id)
  if (!place || !window.Bokeh || outputsOnShow().has(name)) return
  place.attachShadow({mode: "open"}).innerHTML = `<style>${style}</style><div></div>`
  const screen = new Screen(place.shadowRoot.lastChild, snapshot)
  while (place.isConnected && !outputsOnShow().has(name)) await pause(500)
  screen.close()
  place.remove()
}
