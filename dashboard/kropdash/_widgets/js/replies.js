// Downloads and text for the clipboard, as answers to a button.

export async function deliver(message, root) {
  if ("download" in message) return download(message.download, new Blob([bytesOf(message.base64)]))
  const button = [...root.querySelectorAll("button")].find((each) => each.dataset.act == message.act)
  const text = message.copy.startsWith("?") ? pageAddress(root) + message.copy : message.copy
  if (await copy(text, button)) {
    button.dataset.copied = ""
    setTimeout(() => delete button.dataset.copied, 2000)
  } else {
    prompt("Press Ctrl+C to copy:", text)
  }
}

// A link copied on the teacher's own machine must work for the class.
function pageAddress(root) {
  const local = ["localhost", "127.0.0.1"].includes(location.hostname)
  return (local && root.querySelector(".page")?.dataset.shared) || location.origin + location.pathname
}

export function bytesOf(base64) {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))
}

export function download(filename, blob) {
  const link = document.createElement("a")
  link.download = filename
  link.href = URL.createObjectURL(blob)
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

// A page on a classroom network is not a secure context, and has no navigator.clipboard.
async function copy(text, button) {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    const field = document.createElement("textarea")
    field.value = text
    field.style = "position: fixed; opacity: 0"
    document.body.append(field)
    field.select()
    const done = document.execCommand("copy")
    field.remove()
    button.focus()
    return done
  }
}
