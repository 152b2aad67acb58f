// The theme of the notebook or page around a screen. Each host names it differently, but all paint a background.

export function hostTheme(el) {
  for (let node = el; node; node = node.parentElement ?? node.getRootNode().host) {
    const pen = new OffscreenCanvas(1, 1).getContext("2d") // it reads any way of writing a colour
    pen.fillStyle = getComputedStyle(node).backgroundColor || "transparent"
    pen.fillRect(0, 0, 1, 1)
    const [red, green, blue, opacity] = pen.getImageData(0, 0, 1, 1).data
    if (opacity > 127) return red + green + blue < 384 ? "dark" : "light"
  }
  return "light"
}

// A host marks a change of theme on its outermost elements.
export function watchHost(onChange) {
  const observer = new MutationObserver(onChange)
  for (const el of [document.documentElement, document.body]) observer.observe(el, {attributes: true})
  return observer
}
