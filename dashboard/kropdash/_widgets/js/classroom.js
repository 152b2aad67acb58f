// Tells a server that holds a class who is at this page, and how they came. _shell/served.py hears it.
import {pageAddress} from "./clipboard.js"
import {withStorage} from "./kept.js"

const TOKEN = "krop-voter"
const WAS_IN_CLASS = "krop-in-class"

// It is random, and all of a browser's tabs share it, so that a browser has one vote.
function voterToken() {
  const fresh = crypto.getRandomValues(new Uint32Array(4)).join("-")
  const stored = (storage) => {
    if (!storage.getItem(TOKEN)) storage.setItem(TOKEN, fresh)
    return storage.getItem(TOKEN)
  }
  return withStorage(stored, "localStorage") ?? fresh
}

// An entry of the history has a state once krop has been there.
function howTheTabCame() {
  if (history.state) return "again"
  if (!location.search) return "by the address"
  return withStorage((storage) => storage.getItem(WAS_IN_CLASS)) ? "by another link" : "by a first link"
}

export class ClassMember {
  constructor(screen, key) {
    this.screen = screen
    this.key = key
    this.came = howTheTabCame()
  }

  // With each new session.
  join() {
    const {root} = this.screen
    if (!root.querySelector(".page[data-class]")) return
    this.token ??= voterToken()
    this.screen.send("class", {token: this.token, key: this.key, address: pageAddress(root), came: this.came})
    this.came = "again"
    withStorage((storage) => storage.setItem(WAS_IN_CLASS, "yes"))
  }
}
