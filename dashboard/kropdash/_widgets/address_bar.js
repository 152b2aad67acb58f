const ONE_GESTURE = 700 // ms; changes closer together than this share a history entry

function followQuery(model) {
  let changed = 0, timer = null
  const address = () => location.pathname + (model.query ? `?${model.query}` : "")
  model.on("query", () => {
    if (address() == location.pathname + location.search) return // the echo of Back or Forward
    const method = performance.now() - changed > ONE_GESTURE && timer === null ? "pushState" : "replaceState"
    changed = performance.now()
    // Browsers limit how often the history may change, and a dragged slider would pass that limit.
    timer ??= setTimeout(() => {
      timer = null
      if (address() != location.pathname + location.search) history[method](null, "", address())
    }, 100)
  })
  addEventListener("popstate", () => {
    clearTimeout(timer)
    timer = null
    changed = performance.now()
    model.send_msg(location.search)
  })
}

// The address holds the whole state, so reloading once the server answers again restores the page.
function watchConnection(view) {
  let leaving = false, banner = null
  addEventListener("pagehide", () => { leaving = true })
  addEventListener("pageshow", (event) => { if (event.persisted) location.reload() })
  view.model.document.on_event("connection_lost", () => {
    if (leaving || banner) return
    banner = document.body.appendChild(document.createElement("div"))
    banner.setAttribute("role", "alert")
    banner.style = "position: fixed; inset: 0 0 auto; z-index: 9999; padding: 22px; background: #a33b00; color: #fff; font-size: 18px; text-align: center"
    banner.textContent = "Disconnected from the server. This page will come back with your settings as soon as it answers."
    const retry = () => fetch("static/extensions/panel/images/favicon.ico", {cache: "no-store"}).then(
      (reply) => reply.ok ? location.reload() : setTimeout(retry, 2000), () => setTimeout(retry, 2000))
    setTimeout(retry, 1500)
  })
}

export function render({model, view}) {
  followQuery(model)
  watchConnection(view)
  // On a phone the sidebar would cover the whole view.
  if (innerWidth < 600) view.root.model.data.sidebar_open = false
}
