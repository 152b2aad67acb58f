// What the browser has to say by itself, since the server cannot know it or cannot be reached.

export class Notices {
  constructor(el) {
    this.el = el
    this.shown = new Map()
  }

  // With no text, it takes that notice away.
  say(name, text = "", {closable = false, beside = []} = {}) {
    if ((this.shown.get(name)?.firstChild.data ?? "") == text) return
    this.shown.get(name)?.remove()
    this.shown.delete(name)
    if (!text) return
    const notice = this.el.appendChild(document.createElement("p"))
    notice.className = `notice notice-${name}`
    notice.append(text, ...beside)
    this.shown.set(name, notice)
    if (!closable) return
    const button = notice.appendChild(document.createElement("button"))
    button.textContent = "OK"
    button.onclick = () => this.say(name)
  }
}
