// What is too large or too personal for the address stays in the tab's own storage, and goes back after a reload.

const KEPT = "kept "
const storageKey = () => `krop ${location.pathname}`

// Returns a function to call after every update.
export function keepInTab(screen) {
  const followedLink = performance.getEntriesByType("navigation")[0]?.type == "navigate" // it should open as it was made
  let stored = followedLink ? null : withStorage((storage) => storage.getItem(storageKey()))
  let handedBack = 0 // the number of that message
  let known = null

  return () => {
    if (stored) handedBack = screen.send("kept", stored)
    stored = null
    if (screen.acked < handedBack) return
    const now = Object.entries(screen.parts).filter(([name]) => name.startsWith(KEPT))
    if (known?.length == now.length && now.every(([, text], i) => text === known[i][1])) return
    known = now
    const texts = Object.fromEntries(now.map(([name, text]) => [name.slice(KEPT.length), text]))
    withStorage((storage) => {
      storage.removeItem(storageKey())
      if (now.length) storage.setItem(storageKey(), JSON.stringify(texts))
    })
  }
}

// A browser may forbid storage, or have no room left.
function withStorage(action) {
  try {
    return action(sessionStorage)
  } catch {
    return null
  }
}
