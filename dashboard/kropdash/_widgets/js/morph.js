// Make the page equal to new HTML by changing as little as possible, so that focus, scrolling and plots survive.

const VISITORS_OWN = new Set(["open", "aria-expanded"])

export function morph(root, html, prepare = () => {}) {
  const template = document.createElement("template")
  template.innerHTML = html
  prepare(template.content)
  morphChildren(root, template.content)
}

// Two nodes are the same thing if they have the same kind and key, and as many such siblings before them.
function byIdentity(parent) {
  const nodes = new Map()
  for (const node of parent.childNodes) {
    const key = node.dataset?.key ?? node.dataset?.act ?? node.classList?.[0] ?? ""
    let identity = `${node.nodeName} ${key}`
    while (nodes.has(identity)) identity += "+"
    nodes.set(identity, node)
  }
  return nodes
}

function morphChildren(parent, wanted) {
  const old = byIdentity(parent)
  const fresh = byIdentity(wanted)
  for (const [identity, node] of old) {
    if (!fresh.has(identity)) node.remove()
  }
  let next = parent.firstChild
  for (const [identity, node] of fresh) {
    const kept = old.get(identity)
    if (kept) morphNode(kept, node)
    if (kept === next) next = next.nextSibling
    else parent.insertBefore(kept ?? node, next)
  }
}

// A folded section is the visitor's to open, unless something in it has just been switched on.
function morphNode(node, wanted) {
  if (node.nodeType != Node.ELEMENT_NODE) {
    if (node.data != wanted.data) node.data = wanted.data
    return
  }
  if (node.nodeName == "DETAILS" && wanted.open && node.dataset.on != wanted.dataset.on) node.open = true
  for (const name of node.getAttributeNames()) {
    const holdsFocus = name == "tabindex" && node.matches(":focus")
    if (!wanted.hasAttribute(name) && !VISITORS_OWN.has(name) && !holdsFocus) node.removeAttribute(name)
  }
  for (const {name, value} of wanted.attributes) {
    if (node.getAttribute(name) !== value && !VISITORS_OWN.has(name)) node.setAttribute(name, value)
  }
  if (!node.dataset?.widget) morphChildren(node, wanted)
}
