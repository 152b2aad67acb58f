// What only krop's own page does: it keeps the address bar, the tab's title and the background in step.
import {keepInTab} from "./kept.js"
import {pressShortcut} from "./keyboard.js"

const ONE_GESTURE = 700 // ms; changes closer together than this share a history entry

export function followPage(screen, bokehDocument) {
  const page = () => screen.root.querySelector(".page").dataset
  const followQuery = addressBar(screen, () => page().query)
  const keep = keepInTab(screen)
  let view = page().title
  screen.onShow = () => {
    followQuery()
    keep()
    if (page().title != view) scrollTo(0, 0)
    view = page().title
    document.title = view
    const style = getComputedStyle(screen.root.firstElementChild)
    document.documentElement.style.background = style.backgroundColor
    document.documentElement.style.colorScheme = style.colorScheme
  }
  document.getElementById("krop-loading")?.remove()
  document.title = view
  addEventListener("keydown", (event) => event.target == document.body && pressShortcut(event, screen.root))
  watchConnection(bokehDocument)
}

function addressBar(screen, query) {
  let shown = query()
  let changed = -Infinity
  let travel = 0 // the number of the message about Back or Forward
  let timer = null

  addEventListener("popstate", () => {
    clearTimeout(timer)
    timer = null
    travel = screen.send("address", location.search)
  })
  return () => {
    const moved = query() != shown && !travel
    shown = query()
    if (screen.acked >= travel) travel = 0
    if (!moved) return
    const method = performance.now() - changed > ONE_GESTURE ? "pushState" : "replaceState"
    changed = performance.now()
    // Browsers limit how often the history may change, and a dragged slider would pass that limit.
    timer ??= setTimeout(() => {
      timer = null
      history[method](null, "", `${location.pathname}?${query()}`)
    }, 100)
  }
}

// The address holds the whole state, so reloading once the server answers again restores the page.
function watchConnection(bokehDocument) {
  let leaving = false
  let banner = null
  addEventListener("pagehide", () => { leaving = true })
  addEventListener("pageshow", (event) => { if (event.persisted) location.reload() })
  bokehDocument.on_event("connection_lost", () => {
    if (leaving || banner) return
    banner = document.body.appendChild(document.createElement("div"))
    banner.setAttribute("role", "alert")
    banner.style = `position: fixed; inset: 0 0 auto; z-index: 9999; padding: 16px; background: #a33b00; color: #fff;
      font: 18px system-ui, sans-serif; text-align: center`
    banner.textContent = "Disconnected from the server. This page will come back with your settings as soon as it answers."
    setTimeout(reloadWhenBack, 1500)
  })
}

async function reloadWhenBack() {
  const reply = await fetch("static/extensions/panel/images/favicon.ico", {cache: "no-store"}).catch(() => null)
  if (reply?.ok) location.reload()
  else setTimeout(reloadWhenBack, 2000)
}
