// The browser's half of notebook_screen.py. In a notebook, it takes the place of page.js.
import {plain} from "./messages.js"
import {Screen} from "./screen.js"

const WIDGET_COMES_WITHIN = 3000 // ms
const COPY_COMES_WITHIN = 1500
const NO_SHORTCUTS = "data-lm-suppress-shortcuts"
const outputsOnShow = () => window.kropOutputs ??= new Set()
const outputName = (root) => root.querySelector("[data-output]")?.dataset.output
const htmlOf = (snapshot) => new DOMParser().parseFromString(plain(snapshot.parts).html, "text/html")

// Panel calls this once for each place where a Surface is shown.
export function render({model, el}) {
  const snapshot = asSaved(model.snapshot)
  const screen = new Screen(el, snapshot, model)
  outputsOnShow().add(outputName(el))
  el.addEventListener("keydown", (event) => event.cancelBubble || offerToHost(el)) // keyboard.js stops those in use
  model.on("remove", () => screen.close())
  if (window.PyViz) tellWhenUnsaved(screen, snapshot) // a kernel can also serve a view, on a page that lacks this name
}

// See `stand_in` in saved.py.
export async function standIn(id, drawnClass, style, snapshot) {
  const pause = (ms) => new Promise((done) => setTimeout(done, ms))
  const name = outputName(htmlOf(snapshot))
  await pause(WIDGET_COMES_WITHIN)
  const place = document.getElementById(id)
  if (!place || !window.Bokeh || outputsOnShow().has(name)) return
  place.className = drawnClass
  place.attachShadow({mode: "open"}).innerHTML = `<style>${style}</style><div></div>`
  const screen = new Screen(place.shadowRoot.lastChild, asSaved(snapshot))
  while (place.isConnected && !outputsOnShow().has(name)) await pause(500)
  screen.close()
  place.remove()
}

// The element that holds the newest changes to that version of a screen, if the notebook has any.
function copyAfter(name, version) {
  const copies = [...document.querySelectorAll(`[data-krop-copy="${name}"]`)]
  const fitting = copies.filter(({dataset}) => dataset.since <= version && dataset.version > version)
  return fitting.sort((one, other) => other.dataset.version - one.dataset.version)[0]
}

function asSaved(snapshot) {
  const copy = copyAfter(outputName(htmlOf(snapshot)), snapshot.version)
  if (!copy) return snapshot
  const before = plain(snapshot.parts)
  const parts = Object.entries(JSON.parse(copy.textContent)).map(([name, part]) => [name, part ?? before[name]])
  return {version: Number(copy.dataset.version), parts: Object.fromEntries(parts)}
}

// A view that comes into a layout after it was shown has no copy, and a host may not pass on a copy's updates.
function tellWhenUnsaved(screen, snapshot) {
  const {root, messages} = screen
  const callIn = (node) => node.querySelector(".when-unsaved code")?.textContent
  const firstCall = callIn(htmlOf(snapshot))
  let due = snapshot.version
  const timer = setInterval(() => {
    const saved = copyAfter(outputName(root), snapshot.version)?.dataset.version ?? snapshot.version
    const isChanged = screen.sent > 0 || callIn(root) != firstCall
    root.classList.toggle("unsaved", isChanged && saved < due)
    if (!screen.computing) due = messages.version
  }, COPY_COMES_WITHIN)
  screen.closing.signal.addEventListener("abort", () => clearInterval(timer))
}

// Panel marks its outputs so that JupyterLab ignores every key in them. Each such mark is lifted for this key.
function offerToHost(root) {
  const marked = outermost(root).closest(`[${NO_SHORTCUTS}]`)
  if (!marked) return
  marked.removeAttribute(NO_SHORTCUTS)
  setTimeout(() => marked.setAttribute(NO_SHORTCUTS, "true"))
  offerToHost(root)
}

// JupyterLab sees only this element, since it cannot look into shadow roots.
function outermost(node) {
  const {host} = node.getRootNode()
  return host ? outermost(host) : node
}
