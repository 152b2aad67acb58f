// Tells a server that holds a class who is at this page, and how they came. _shell/served.py hears it.
import {pageAddress} from "./clipboard.js"
import {readStored, store} from "./kept.js"

const TOKEN = "krop-voter"
const WAS_IN_CLASS = "krop-in-class"

// It is random, and all of a browser's tabs share it, so that a browser has one vote.
function voterToken() {
  const token = readStored(TOKEN, "localStorage") ?? crypto.getRandomValues(new Uint32Array(4)).join("-")
  store(TOKEN, token, "localStorage")
  return token
}

// An entry of the history has a state once krop has been there.
function howTheTabCame() {
  if (history.state) return "again"
  if (!location.search) return "by the address"
  return readStored(WAS_IN_CLASS) ? "by another link" : "by a first link"
}

// Gives the function that joins the class, which each new session must do.
export function classJoiner(screen, key) {
  let came = howTheTabCame()
  let token = null
  return () => {
    if (!screen.root.querySelector(".page[data-class]")) return
    token ??= voterToken()
    screen.send("class", {token, key, address: pageAddress(screen.root), came})
    came = "again"
    store(WAS_IN_CLASS, true)
  }
}
