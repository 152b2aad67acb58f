// The visitor's own work stays in the tab, and is handed back to each new session. _state/work.py has the rule.

const KEPT = "kept "
const NO_STORAGE = "This browser has no room to keep all of your work with this tab, so a reload would lose some of it."
const storagePrefix = () => `krop ${location.pathname} `

export class Kept {
  constructor(screen) {
    this.screen = screen
    this.texts = withStorage((storage) => startingWith(storagePrefix(), storage)) ?? []
  }

  // Returns whether there was anything.
  handBack() {
    for (const [name, text] of this.texts) this.screen.send("kept", {name, text})
    return this.texts.length > 0
  }

  follow() {
    const now = startingWith(KEPT, this.screen.parts)
    const before = new Map(this.texts)
    if (now.length == before.size && now.every(([name, text]) => text === before.get(name))) return
    this.texts = now
    const isStored = withStorage((storage) => {
      for (const [name] of startingWith(storagePrefix(), storage)) storage.removeItem(storagePrefix() + name)
      for (const [name, text] of now) storage.setItem(storagePrefix() + name, text)
      return true
    })
    this.screen.notices.say("storage", !isStored && now.length ? NO_STORAGE : "", {closable: true})
  }
}

// The entries whose names start so, without that start.
function startingWith(start, texts) {
  return Object.entries(texts).filter(([name]) => name.startsWith(start)).map(([name, text]) => [name.slice(start.length), text])
}

// A browser may forbid storage, or have no room left.
function withStorage(action, kind = "sessionStorage") {
  try {
    return action(window[kind])
  } catch {
    return null
  }
}

export const readStored = (key, kind) => withStorage((storage) => JSON.parse(storage.getItem(key)), kind)
export const store = (key, value, kind) => withStorage((storage) => storage.setItem(key, JSON.stringify(value)), kind)
