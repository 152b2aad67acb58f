// Copying, at a click. WebKit allows it only during the click, so the text is a part of the screen beforehand.

const NOTICE_STAYS = 2000 // ms
const BY_HAND = "The browser did not let this page copy. Try this button, or select the text and copy it yourself."

export async function copyFor(screen, button) {
  const text = () => {
    const part = screen.parts[`copy ${button.dataset.copy}`]
    return part.startsWith("?") ? pageAddress(screen.root) + part : part
  }
  const opener = button.closest(".dropdown")?.firstChild ?? button // it has the focus now
  const isCurrent = screen.acked >= screen.sent
  const isDone = await (isCurrent ? copy(text(), opener) : copyLater(screen.caughtUp().then(text), opener))
  if (!isDone) return offerByHand(screen.notices, text())
  screen.notices.say("copied", "Copied.")
  setTimeout(() => screen.notices.say("copied"), NOTICE_STAYS)
}

// A link copied on the teacher's own machine must work for the class.
export function pageAddress(root) {
  const local = ["localhost", "127.0.0.1"].includes(location.hostname)
  return (local && root.querySelector(".page")?.dataset.shared) || location.origin + location.pathname
}

// A page on a classroom network is not a secure context, and has no navigator.clipboard.
async function copy(text, button) {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    const field = fieldWith(text)
    field.style = "position: fixed; top: 0; opacity: 0; font-size: 16px"
    document.body.append(field)
    field.focus()
    field.setSelectionRange(0, text.length)
    const isDone = document.execCommand("copy")
    field.remove()
    button.focus()
    return isDone
  }
}

// The server has yet to answer a change, which the text must include.
async function copyLater(promisedText, button) {
  try {
    const blob = promisedText.then((text) => new Blob([text], {type: "text/plain"}))
    await navigator.clipboard.write([new ClipboardItem({"text/plain": blob})])
    return true
  } catch {
    return copy(await promisedText, button)
  }
}

function fieldWith(text) {
  return Object.assign(document.createElement("textarea"), {value: text, readOnly: true, ariaLabel: "The text to copy"})
}

function offerByHand(notices, text) {
  const button = Object.assign(document.createElement("button"), {textContent: "Copy", className: "primary"})
  button.onclick = async () => await copy(text, button) && notices.say("copy")
  notices.say("copy")
  notices.say("copy", BY_HAND, {closable: true, beside: [fieldWith(text), button]})
}
