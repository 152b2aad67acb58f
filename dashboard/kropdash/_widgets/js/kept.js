// What is too large or too personal for the address stays in the tab, and is handed back to each new session.

const KEPT = "kept "
const NO_STORAGE = "This browser gives the page no room to keep your upload or your answers, so a reload would lose them."
const storageKey = () => `krop ${location.pathname}`

export class Kept {
  constructor(screen) {
    const followedLink = performance.getEntriesByType("navigation")[0]?.type == "navigate" // it should open as it was made
    this.screen = screen
    this.texts = JSON.parse((!followedLink && withStorage((storage) => storage.getItem(storageKey()))) || "{}")
    this.handedBack = 0 // the number of that message
    if (followedLink) this.store()
  }

  handBack() {
    if (Object.keys(this.texts).length) this.handedBack = this.screen.send("kept", JSON.stringify(this.texts))
  }

  follow() {
    if (this.screen.acked < this.handedBack) return
    const parts = Object.entries(this.screen.parts).filter(([name]) => name.startsWith(KEPT))
    const now = parts.map(([name, text]) => [name.slice(KEPT.length), text])
    if (now.length == Object.keys(this.texts).length && now.every(([name, text]) => text === this.texts[name])) return
    this.texts = Object.fromEntries(now)
    const isLost = !this.store() && now.length
    this.screen.notices.say("storage", isLost ? NO_STORAGE : "", {closable: true})
  }

  store() {
    return withStorage((storage) => {
      storage.removeItem(storageKey())
      storage.setItem(storageKey(), JSON.stringify(this.texts))
      return true
    })
  }
}

// A browser may forbid storage, or have no room left.
export function withStorage(action) {
  try {
    return action(sessionStorage)
  } catch {
    return null
  }
}
