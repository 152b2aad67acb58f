// What the keyboard needs beyond native controls.

const MOVES = {ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -Infinity, End: Infinity}
const CLICKER = ["PageDown", "PageUp"]
const NAVIGATION = /^(Arrow|Page|Home|End|Tab| )/
const TYPED_IN = "textarea, select, input:not([type=range], [type=checkbox], [type=file])"

export function listenToKeys(root) {
  listenToClicker(root)
  root.addEventListener("keydown", (event) => {
    const group = event.target.closest("[data-arrows]")
    if (group && event.key in MOVES && !event.altKey) moveFocus(event, group)
    else pressShortcut(event, root)
    if (event.defaultPrevented || isUsed(event, root)) event.stopPropagation() // a notebook has shortcuts
  })
}

// On a projector, the arrows are a clicker's whatever has the focus, unless Tab put it there or text is being edited.
function listenToClicker(root) {
  let hasTabbed = false
  root.addEventListener("pointerdown", () => { hasTabbed = false }, {capture: true})
  root.addEventListener("keyup", ({key}) => { hasTabbed ||= key == "Tab" })
  const onKey = (event) => {
    const isClick = event.key.startsWith("Arrow") && root.querySelector(".presenting") && !hasTabbed && !movesCaret(event)
    if (isClick && pressButton(event, root)) event.stopPropagation()
  }
  root.addEventListener("keydown", onKey, {capture: true})
}

function movesCaret({key, target}) {
  if (target.type != "text") return target.matches("textarea")
  return key == "ArrowLeft" ? target.selectionEnd > 0 : key == "ArrowRight" && target.selectionStart < target.value.length
}

// Whether the control that has the focus does something with that key.
function isUsed(event, root) {
  const {key, target, altKey, shiftKey} = event
  const isCommand = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph")
  if (key == "Escape") return event.isComposing || root.querySelector(".opener[aria-expanded=true], .term:focus")
  if (!target.matches(TYPED_IN)) return !isCommand && !altKey && (NAVIGATION.test(key) || (key == "Enter" && !shiftKey))
  if (NAVIGATION.test(key) || ["Backspace", "Delete", "Insert"].includes(key)) return true
  if (isCommand) return (shiftKey ? "VZ" : "ACVXYZ").includes(String.fromCharCode(event.keyCode)) // in any alphabet
  return !/^F\d/.test(key) && !(altKey && /^(\w|Enter)$/.test(key))
}

// On a page of its own, the shortcuts work with the focus nowhere.
export function listenToPageKeys(root) {
  addEventListener("keydown", (event) => event.target == document.body && pressShortcut(event, root))
}

// If the control that has the focus goes, as Undo does after the last step, the focus stays at its place.
export function keepingFocus(root, redraw) {
  const focused = root.querySelector(":focus")
  const around = []
  for (let node = focused?.parentNode; node && node != root; node = node.parentNode) around.push(node)
  redraw()
  if (!focused || root.querySelector(":focus")) return
  const controls = (node) => [...node.querySelectorAll("button, input, select, textarea")].filter((each) => each.offsetParent)
  const near = around.filter((node) => root.contains(node)).flatMap(controls)
  const twin = near.find((each) => each == focused || (each.dataset.act && each.dataset.act == focused.dataset.act))
  const target = twin ?? around.find((node) => root.contains(node))
  if (!twin && target) target.tabIndex = -1
  target?.focus({preventScroll: true})
}

// A button's `data-keys` press it, unless a control needs them. A slide clicker's keys always do.
function pressShortcut(event, root) {
  const isInAField = event.target.matches("input, select, textarea") && !CLICKER.includes(event.key)
  const isTaken = event.key == "Escape" ? isUsed(event, root) : isInAField
  if (!isTaken) pressButton(event, root)
}

// Returns whether one has that key. A presenter's own buttons stand last, after those of a view inside the lesson.
function pressButton(event, root) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return false
  const buttons = [...root.querySelectorAll("[data-keys]")].filter(({dataset}) => dataset.keys.split(" ").includes(event.key))
  if (!buttons.length) return false
  event.preventDefault()
  buttons.at(root.querySelector(".presenting") ? -1 : 0).click()
  return true
}

// A long row of buttons is one stop for Tab; the arrow keys move within it.
function moveFocus(event, group) {
  event.preventDefault()
  const buttons = [...group.querySelectorAll("button")]
  const place = buttons.indexOf(event.target) + MOVES[event.key]
  buttons[Math.min(Math.max(place, 0), buttons.length - 1)].focus()
}
