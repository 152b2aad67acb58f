export function render({model, el}) {
  const box = document.createElement("div")
  box.className = "copy"
  box.innerHTML = `<button value="link">Copy link</button> <button value="python">Copy as Python</button>
    <textarea readonly hidden rows="4" aria-label="Text to copy"></textarea>`
  const fallback = box.lastElementChild
  for (const button of box.querySelectorAll("button")) button.onclick = () => model.send_msg(button.value)
  fallback.onblur = () => { fallback.hidden = true }

  // A page on a classroom network is not a secure context, and has no navigator.clipboard.
  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text)
      return true
    } catch {
      Object.assign(fallback, {value: text, hidden: false})
      fallback.focus()
      fallback.select()
      return fallback.hidden = document.execCommand("copy")
    }
  }

  model.on("msg:custom", async ({what, text}) => {
    const button = box.querySelector(`[value=${what}]`)
    button.dataset.label ??= button.textContent
    const done = await copy(text.startsWith("?") ? location.origin + location.pathname + text : text)
    button.textContent = done ? "Copied ✓" : "Press Ctrl+C"
    setTimeout(() => { button.textContent = button.dataset.label }, 2000)
  })
  return box
}
