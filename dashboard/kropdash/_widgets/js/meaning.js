// The meaning of the term that has the pointer or the focus. A screen reader gets it from the term itself.

const MARGIN = 8 // px

export class Meanings {
  constructor(el, screen) {
    this.note = el.appendChild(document.createElement("div"))
    this.note.className = "meaning"
    this.note.setAttribute("aria-hidden", "true")
    this.note.hidden = true
    this.el = el
    this.term = null
    this.listening = new AbortController()
    const listen = (type, action) => screen.root.addEventListener(type, action, {signal: this.listening.signal})
    for (const type of ["pointerover", "focusin"]) listen(type, ({target}) => this.show(target.closest(".term")))
    listen("focusout", () => this.show(null))
    listen("keydown", ({key}) => key == "Escape" && this.show(null))
  }

  show(term) {
    this.term = term
    this.note.hidden = !term
    if (!term) return
    this.note.textContent = term.getAttribute("aria-description")
    const [word] = term.getClientRects()
    const frame = this.el.getBoundingClientRect()
    const left = Math.min(word.left - frame.left, frame.width - this.note.offsetWidth - MARGIN)
    const fitsBelow = word.bottom + this.note.offsetHeight + MARGIN < innerHeight
    const top = fitsBelow ? word.bottom + 4 : word.top - this.note.offsetHeight - 4
    this.note.style.translate = `${Math.max(left, MARGIN)}px ${top - frame.top}px`
  }

  update() {
    if (this.term) this.show(this.term.isConnected ? this.term : null)
  }

  remove() {
    this.listening.abort()
  }
}
