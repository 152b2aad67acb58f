// What the keyboard needs beyond native controls.

const MOVES = {ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -Infinity, End: Infinity}
const CLICKER = ["PageDown", "PageUp"]
const NAVIGATION = /^(Arrow|Page|Home|End|Tab| )/
const TYPED_IN = "textarea, select, input:not([type=range], [type=checkbox], [type=file])"

export function listenToKeys(root) {
  root.addEventListener("keydown", (event) => {
    const group = event.target.closest("[data-arrows]")
    if (group && event.key in MOVES && !event.altKey) moveFocus(event, group)
    else pressShortcut(event, root)
    if (event.defaultPrevented || isUsed(event, root)) event.stopPropagation() // a notebook has shortcuts
  })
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
  if (isTaken || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return
  const button = [...root.querySelectorAll("[data-keys]")].find(({dataset}) => dataset.keys.split(" ").includes(event.key))
  if (!button) return
  event.preventDefault()
  button.click()
}

// A long row of buttons is one stop for Tab; the arrow keys move within it.
function moveFocus(event, group) {
  event.preventDefault()
  const buttons = [...group.querySelectorAll("button")]
  const place = buttons.indexOf(event.target) + MOVES[event.key]
  buttons[Math.min(Math.max(place, 0), buttons.length - 1)].focus()
}
