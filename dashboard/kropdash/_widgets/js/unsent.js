// What has been typed into a form but not sent. It comes back with its field, after another view or a reload.
import {readStored, store} from "./kept.js"

const unsentByRoot = new WeakMap() // a screen's root -> {field's name: [the server's value, the typed one]}
const unsentKey = () => `krop unsent ${location.pathname}`
const nameOf = (field) => `${field.form?.dataset.act} ${field.name}`
const isOwnPage = (root) => root.querySelector(".page") !== null // a notebook's screens would share one storage

function unsentIn(root) {
  if (!unsentByRoot.has(root)) unsentByRoot.set(root, (isOwnPage(root) && readStored(unsentKey())) || {})
  return unsentByRoot.get(root)
}

function setUnsent(root, field, texts) {
  const unsent = Object.assign(unsentIn(root), {[nameOf(field)]: texts})
  if (isOwnPage(root)) store(unsentKey(), unsent)
}

export function rememberUnsent(root, field) {
  if (field.form) setUnsent(root, field, [field.defaultValue, field.value])
}

export function forgetUnsent(root, form) {
  for (const field of form.querySelectorAll("[name]")) setUnsent(root, field, undefined)
}

// What a new field should show. Typed text counts only while the server's value is the one that it was typed over.
export function startingText(root, field) {
  const [over, typed] = unsentIn(root)[nameOf(field)] ?? []
  return over === field.defaultValue ? typed : field.defaultValue
}
