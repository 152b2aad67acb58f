// Native controls. An element with `data-act` sends that name and its value; the server's HTML says what it shows.
import {copyFor} from "./clipboard.js"
import {forgetUnsent, rememberUnsent, startingText} from "./unsent.js"

const DRAG_INTERVAL = 60 // ms between the messages of a dragged slider
const NEED_NO_SERVER = ".notice, .plot, .kept-tallies, .class-bar .opener"
const lastMessage = new WeakMap() // control -> the number of its latest message; Infinity while there is one to come
const lastOffered = new WeakMap() // text field -> the value and the `data-used` that the server last gave it
const typedAfter = new WeakMap() // text field -> the number of the last message before the visitor typed in it

export function listenToControls(screen) {
  const {root} = screen
  root.addEventListener("click", (event) => {
    if (event.detail > 1 && event.target.closest("form button")) event.preventDefault() // a double click sends it once
    const button = event.target.closest("button[type=button]")
    if (button?.dataset.copy) copyFor(screen, button)
    else if (button?.dataset.act) screen.send(button.dataset.act, button.value)
  })
  root.addEventListener("input", ({target}) => {
    if (target.type == "range") drag(screen, target)
    else if (sendsOnceTyped(target)) lastMessage.set(target, Infinity)
    else typedAfter.set(target, screen.sent)
    rememberUnsent(root, target)
  })
  root.addEventListener("change", ({target}) => {
    if (target.dataset.act && target.type != "range") commit(screen, target)
  })
  root.addEventListener("focusout", ({target}) => {
    if (sendsOnceTyped(target) && lastMessage.get(target) == Infinity) lastMessage.delete(target)
  })
  root.addEventListener("submit", (event) => {
    event.preventDefault()
    forgetUnsent(root, event.target)
    const fields = Object.fromEntries(new FormData(event.target))
    screen.send(event.target.dataset.act, {...fields, button: event.submitter?.value ?? ""})
  })
}

// Until Enter or the next control, the server has not heard what is in such a field, and must not replace it.
function sendsOnceTyped(field) {
  return field.dataset.act && ["number", "text"].includes(field.type)
}

function commit(screen, control) {
  const {act} = control.dataset
  if (control.type == "file") return upload(screen, control)
  const value = {number: control.valueAsNumber, checkbox: control.checked}[control.type] ?? control.value
  lastMessage.set(control, Number.isNaN(value) ? 0 : screen.send(act, value))
  syncControls(screen)
}

function drag(screen, slider) {
  describe(slider)
  if (lastMessage.get(slider) == Infinity) return
  const busy = lastMessage.get(slider) > screen.acked
  lastMessage.set(slider, Infinity)
  const send = () => lastMessage.set(slider, screen.send(slider.dataset.act, slider.valueAsNumber))
  setTimeout(send, busy ? DRAG_INTERVAL : 0)
}

function describe(slider) {
  const [value, text] = JSON.parse(slider.dataset.stops)[slider.valueAsNumber]
  slider.ariaValueNow = value
  slider.ariaValueText = text
  slider.previousElementSibling.textContent = text
}

// A message that is too large would drop the connection, so such a file is only named.
function upload(screen, chooser) {
  const [file] = chooser.files
  const {act, limit} = chooser.dataset
  if (!file) return
  const reader = new FileReader()
  reader.onload = () => screen.send(act, {name: file.name, base64: reader.result.split(",")[1] ?? ""})
  if (file.size > limit) screen.send(act, {name: file.name})
  else reader.readAsDataURL(file.slice())
  chooser.value = ""
}

// A control takes the server's value, unless the server has yet to hear of the visitor's.
export function syncControls(screen) {
  for (const control of screen.root.querySelectorAll("input, select, textarea, button")) {
    if (!screen.live && !control.closest(NEED_NO_SERVER)) control.disabled = true
    if (control.matches("button, [type=file]")) continue
    if (!control.dataset.act) offer(screen, control)
    else if (lastMessage.get(control) > screen.acked) control.type == "range" && describe(control)
    else if (control.type == "checkbox") control.checked = control.defaultChecked
    else setValue(control, control.dataset.value ?? control.defaultValue)
  }
}

// A form's field is the visitor's own, until the server gives it another value, or counts its text as used.
// A late answer spares newer typing.
function offer(screen, field) {
  const before = lastOffered.get(field)
  const now = {value: field.defaultValue, used: Number(field.dataset.used)}
  const isNews = before?.value !== now.value || now.used > before.used
  if (isNews && typedAfter.get(field) !== screen.sent) setValue(field, before ? now.value : startingText(screen.root, field))
  lastOffered.set(field, now)
}

function setValue(control, value) {
  if (control.value !== value) control.value = value
}
