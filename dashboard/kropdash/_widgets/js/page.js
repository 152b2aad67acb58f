// What only krop's own page does: it keeps the address bar, the tab's title and the background in step.
import {Kept} from "./kept.js"
import {listenToPageKeys} from "./keyboard.js"

const ONE_GESTURE = 700 // ms; changes closer together than this share a history entry
const HISTORY_PAUSE = 100 // browsers limit how often the history may change, and a dragged slider would pass that limit

// `reconnector` is that of _shell/reconnect.js.
export function followPage(screen, reconnector) {
  const page = () => screen.root.querySelector(".page").dataset
  const address = new AddressBar(screen, page)
  const kept = new Kept(screen)
  const begin = () => {
    address.begin(reconnector.search)
    kept.handBack()
    if (!reconnector.socket) screen.disconnect() // it was lost while the page was being built
  }
  let view = page().title
  screen.onUpdate = () => {
    reconnector.onConnected()
    address.follow()
    kept.follow()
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

// A history entry has the link, and as its state the settings that are too long for one.
class AddressBar {
  constructor(screen, page) {
    this.screen = screen
    this.page = page
    this.changed = -Infinity
    this.pending = null
    addEventListener("popstate", () => this.travel())
  }

  // With a new session, which was made from the link `search`.
  begin(search) {
    this.shown = this.entry()
    this.travelled = 0 // the number of the message about Back or Forward
    if (search != location.search || history.state?.rest) this.travel()
  }

  entry() {
    const {query, rest = ""} = this.page()
    return {query, rest}
  }

  travel() {
    this.pending = null
    const rest = history.state?.rest
    this.travelled = this.screen.send("address", location.search + (rest ? `&${rest}` : ""))
  }

  follow() {
    const {acked} = this.screen
    if (acked < this.travelled) return
    const now = this.entry()
    const differs = now.query != this.shown.query || now.rest != this.shown.rest
    const moved = this.travelled ? acked > this.travelled : differs
    this.shown = now
    this.travelled = 0
    if (!moved) return
    const method = performance.now() - this.changed > ONE_GESTURE ? "pushState" : "replaceState"
    this.changed = performance.now()
    if (!this.pending) setTimeout(() => this.write(), HISTORY_PAUSE)
    this.pending ??= method
  }

  write() {
    const {query, rest} = this.shown
    if (this.pending) history[this.pending]({rest}, "", `${location.pathname}?${query}`)
    this.pending = null
  }
}
