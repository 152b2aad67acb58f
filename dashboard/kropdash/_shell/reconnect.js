// Gets the page a session, and another whenever that is lost. It runs before all other scripts, which may never come.
//
// A new session is fetched and joined in place: a reload that failed half-way would leave only the browser's error page.

const RETRY_MS = 1000
const PROBE_TIMEOUT_MS = 2000
// How long a session may show no sign of opening. It doubles each time, for a network that is only slow.
const FIRST_TIMEOUT_MS = 20000
const BANNERS = {
  opening: "The server has not answered yet. This page keeps trying.",
  lost: "Disconnected from the server. This page will come back with your settings as soon as it answers.",
  full: "krop is full just now. This page will open by itself as soon as there is room.",
}

const sessionOf = (page) => JSON.parse(page.getElementById("krop-session")?.textContent ?? "null")
const pause = (ms) => new Promise((done) => setTimeout(done, ms))

// A reload asks for its page before the old one has gone, so a cookie tells the server whose place it may take.
function passPlaceToNextPage(place) {
  document.cookie = `krop-place=${place}; max-age=3; samesite=strict`
}

// The teacher's key leaves the address bar before anything is drawn, and stays with the tab.
function takeTeachersKey() {
  const name = `krop-teacher ${location.pathname.replace(/\/$/, "")}`
  const parts = location.search.slice(1).split("&")
  const given = new URLSearchParams(location.search).get("teacher")
  if (given !== null) {
    const others = parts.filter((part) => !part.startsWith("teacher=")).join("&")
    history.replaceState(history.state, "", location.pathname + (others && `?${others}`) + location.hash)
  }
  try {
    if (given !== null) sessionStorage.setItem(name, given)
    return sessionStorage.getItem(name) ?? ""
  } catch {
    return given ?? "" // the browser forbids storage
  }
}

class Reconnector {
  constructor() {
    this.session = sessionOf(document)
    this.teachersKey = takeTeachersKey()
    this.search = location.search
    this.socket = null
    this.drawn = false
    this.timeout = FIRST_TIMEOUT_MS
    this.scriptsFailed = false
    this.disableScreen = () => {}
    this.rejoin = null // once there is a screen, it takes each new session's model

    this.interceptSockets()
    this.watchLoading()
    this.watchLeaving()
    if (this.session.full) this.findSession()
    else this.restartTimeout()
  }

  interceptSockets() {
    const reconnector = this
    window.WebSocket = class extends WebSocket {
      constructor(...args) {
        super(...args)
        if (args[1]?.[0] == "bokeh") reconnector.watchSocket(this)
      }
    }
  }

  watchLoading() {
    const onError = ({target}) => {
      if (target.nodeName != "SCRIPT" || this.drawn) return
      this.scriptsFailed = true
      this.onConnectionLost()
    }
    addEventListener("error", onError, {capture: true})
    new PerformanceObserver(() => this.timer && this.restartTimeout()).observe({type: "resource"})
  }

  watchLeaving() {
    addEventListener("pageshow", (event) => event.persisted && location.reload())
    if (!this.session.place) return
    addEventListener("beforeunload", () => passPlaceToNextPage(this.session.place))
    addEventListener("pagehide", () => navigator.sendBeacon(`place?${new URLSearchParams({_place: this.session.place})}`))
  }

  watchSocket(socket) {
    this.dropSocket()
    this.socket = socket
    for (const type of ["error", "close"]) socket.addEventListener(type, () => socket == this.socket && this.onConnectionLost())
    socket.addEventListener("message", () => this.timer && this.restartTimeout())
  }

  // Bokeh is not told, or it would report the loss in its own way.
  dropSocket() {
    const {socket} = this
    this.socket = null
    if (!socket) return
    socket.onopen = socket.onmessage = socket.onerror = socket.onclose = null
    socket.close()
  }

  restartTimeout() {
    clearTimeout(this.timer)
    this.timer = setTimeout(() => {
      this.timeout *= 2
      this.onConnectionLost()
    }, this.timeout)
  }

  stopTimeout() {
    clearTimeout(this.timer)
    this.timer = null
  }

  onDrawn() {
    this.drawn = true
    document.getElementById("krop-loading")?.remove()
  }

  onConnected() {
    this.stopTimeout()
    this.timeout = FIRST_TIMEOUT_MS
    this.showBanner(null)
  }

  onConnectionLost() {
    this.stopTimeout()
    this.dropSocket()
    this.disableScreen()
    this.showOfflineBanner()
    this.findSession()
  }

  async findSession() {
    if (this.isSearching) return
    this.isSearching = true
    let session = null
    for (let tries = 1; !session; tries++) {
      await pause(tries > 1 ? RETRY_MS * (0.5 + Math.random()) : RETRY_MS / 4) // a class should not all ask at once
      // After a sleep, the browser first tries its old connections, which are dead. So most probes give up soon.
      const answer = await this.fetch("place", tries % 8 ? PROBE_TIMEOUT_MS : this.timeout)
      const full = answer?.includes('"full": true')
      if (answer !== null && !full) session = await this.fetchSession()
      if (full) this.showBanner("full")
      else if (!session) this.showOfflineBanner()
    }
    this.isSearching = false
    this.join(session)
  }

  async fetch(address, timeout) {
    const url = new URL(address, location.href)
    if (this.session.place) url.search += `${url.search ? "&" : ""}_place=${encodeURIComponent(this.session.place)}`
    try {
      const reply = await fetch(url, {cache: "no-store", signal: AbortSignal.timeout(timeout)})
      return await reply.text()
    } catch {
      return null
    }
  }

  async fetchSession() {
    this.search = location.search
    const html = await this.fetch(location.href, this.timeout)
    const session = html && sessionOf(new DOMParser().parseFromString(html, "text/html"))
    return session?.full ? null : session
  }

  join(session) {
    const hasScripts = window.Bokeh?.embed && document.readyState != "loading" && !this.scriptsFailed && !this.session.full
    if (!hasScripts || session.build != this.session.build) return location.reload()
    this.session = session
    for (const id of Object.values(session.item.roots)) document.body.appendChild(document.createElement("div")).id = id
    this.restartTimeout()
    Bokeh.embed.embed_items({}, [session.item])
  }

  showOfflineBanner() {
    this.showBanner(this.drawn ? "lost" : "opening")
  }

  showBanner(state) {
    if (this.banner?.textContent == BANNERS[state]) return
    this.banner?.remove()
    this.banner = null
    if (!state) return
    document.getElementById("krop-loading")?.replaceChildren("Waiting to open krop…")
    this.banner = document.documentElement.insertBefore(document.createElement("div"), document.body)
    this.banner.id = "krop-banner"
    this.banner.setAttribute("role", "alert")
    this.banner.textContent = BANNERS[state]
  }
}

// A proxy may pass on /krop as it does /krop/. But there, every relative address would lose that prefix.
if (sessionOf(document).at_root && !location.pathname.endsWith("/")) {
  if (sessionOf(document).place) passPlaceToNextPage(sessionOf(document).place)
  location.replace(`${location.pathname}/${location.search}${location.hash}`)
} else {
  window.kropReconnector = new Reconnector()
}
