// A screen on a served page. If that is krop's own, it keeps the address bar, the tab's title and the background in step.
import {classJoiner} from "./classroom.js"
import {Kept, readStored, store} from "./kept.js"
import {listenToPageKeys} from "./keyboard.js"
import {Screen} from "./screen.js"

const ONE_GESTURE = 700 // ms; changes closer together than this share a history entry
const HISTORY_PAUSE = 100
const BETWEEN_WRITES = 350 // Safari refuses more than 100 changes to the history in 30 seconds

const lastEntryKey = () => `krop entry ${location.pathname}`

// Panel calls this once for each place where a Surface is shown, and on krop's own page once for each session.
export function render({model, el}) {
  const reconnector = window.kropReconnector
  if (reconnector?.rejoin) return reconnector.rejoin(model)
  const screen = new Screen(el, model.snapshot, model)
  model.on("remove", () => screen.close())
  if (el.querySelector(".page")) followPage(screen, reconnector)
}

// `reconnector` is that of _shell/reconnect.js.
function followPage(screen, reconnector) {
  const page = () => screen.root.querySelector(".page").dataset
  const address = new AddressBar(screen, page)
  const kept = new Kept(screen)
  const joinClass = classJoiner(screen, reconnector.teachersKey)
  const begin = () => {
    const hasWork = kept.handBack()
    address.begin(reconnector.search, hasWork)
    joinClass()
    if (!reconnector.socket) screen.disconnect() // it was lost while the page was being built
  }
  let view = page().title
  screen.onUpdate = () => {
    reconnector.onConnected()
    if (screen.acked >= address.travelled) {
      address.follow()
      kept.follow()
    }
    if (page().title != view) scrollTo(0, 0)
    view = page().title
    document.title = view
    const style = getComputedStyle(screen.root.firstElementChild)
    document.documentElement.style.background = style.backgroundColor
    document.documentElement.style.colorScheme = style.colorScheme
  }
  screen.messages.onDead = () => reconnector.onConnectionLost()
  reconnector.disableScreen = () => {
    address.write()
    screen.disconnect()
  }
  reconnector.rejoin = (model) => {
    screen.connect(model)
    begin()
  }
  listenToPageKeys(screen.root)
  document.title = view
  reconnector.onDrawn()
  begin()
}

// A history entry has the link. Its state has the settings that are too long for one, and the origin of the visitor's
// draft (see _state/drafts.py). An entry with no state is a link that has just been followed.
class AddressBar {
  constructor(screen, page) {
    this.screen = screen
    this.page = page
    this.changed = this.written = -Infinity
    this.pending = null
    addEventListener("popstate", () => this.travel())
    // An entry loses its state to the browser's error page, as in a reload while the server is down.
    const last = readStored(lastEntryKey())
    if (!history.state && last?.search == location.search) tryHistory("replaceState", last.state)
  }

  rememberState() {
    store(lastEntryKey(), {search: location.search, state: history.state})
  }

  // With a new session, which was made from the link `search`.
  begin(search, hasWork) {
    this.shown = this.entry()
    this.travelled = 0 // the number of the message that says where the tab is
    if (hasWork || history.state || search != location.search) this.travel()
    else this.stamp()
  }

  entry() {
    const {query, rest = "", origin} = this.page()
    return {query, rest, origin}
  }

  travel() {
    this.pending = null
    const {rest, origin = ""} = history.state ?? {}
    this.travelled = this.screen.send("address", {query: location.search + (rest ? `&${rest}` : ""), origin})
  }

  // A followed link stays as it was spelled.
  stamp() {
    if (!tryHistory("replaceState", {origin: this.shown.origin})) this.writeSoon("replaceState")
    this.rememberState()
  }

  follow() {
    const {shown, travelled} = this
    this.shown = this.entry()
    this.travelled = 0
    // An earlier entry may spell fewer edits than the visitor has made since.
    if (travelled && history.state) this.writeSoon("replaceState")
    else if (travelled) this.stamp()
    const hasMoved = travelled ? this.screen.acked > travelled : JSON.stringify(shown) != JSON.stringify(this.shown)
    if (!hasMoved) return
    const isSameGesture = performance.now() - this.changed <= ONE_GESTURE || this.playedBy === this.screen.sent
    const isNewGesture = !isSameGesture || shown.origin != this.shown.origin
    this.changed = performance.now()
    this.playedBy = this.screen.root.querySelector("[data-playing]") && this.screen.sent // the message that began it
    this.writeSoon(isNewGesture ? "pushState" : "replaceState")
  }

  writeSoon(method) {
    const pause = Math.max(HISTORY_PAUSE, this.written + BETWEEN_WRITES - performance.now())
    if (!this.pending) setTimeout(() => this.write(), pause)
    if (this.pending != "pushState") this.pending = method
  }

  write() {
    const {query, rest, origin} = this.shown
    const method = this.pending
    this.pending = null
    if (method) this.written = performance.now()
    if (method && !tryHistory(method, {rest, origin}, `${location.pathname}?${query}`)) this.writeSoon(method)
    this.rememberState()
  }
}

// Returns whether the browser allowed it.
function tryHistory(method, state, address) {
  try {
    history[method](state, "", address)
    return true
  } catch {
    return false
  }
}
