export function render({model, el}) {
  const form = document.createElement("form"), list = document.createElement("div")
  form.className = "row"
  form.innerHTML = `
    <label class="field">Key <input type="text" name="key" required autocomplete="off"></label>
    <label class="field edit">Value <input type="text" name="word" autocomplete="off"></label>
    <span><button value="store" class="edit">Store</button> <button value="ask">Ask</button>
    <button value="delete" class="edit">Delete</button></span>`
  list.className = "pairs"
  el.append(form, list)

  const {key, word} = form.elements
  let pressed = false
  form.onclick = (event) => { pressed = event.detail > 0 }
  form.onsubmit = (event) => {
    event.preventDefault()
    const chosen = event.submitter?.value ?? "ask"
    const action = chosen == "store" && !(model.editable && (pressed || word.value)) ? "ask" : chosen
    model.send_msg({action, key: key.value.trim(), value: word.value.trim()})
  }

  // Words go in as text, never as markup. Buttons are reused, so that the keyboard's focus stays put.
  function draw() {
    while (list.children.length > model.pairs.length) list.lastChild.remove()
    model.pairs.forEach(([name, stored, read, right], i) => {
      const button = list.children[i] ?? list.appendChild(document.createElement("button"))
      button.textContent = `${right ? "✓" : "✗"} ${name.slice(0, 60)} → ${read.slice(0, 60) || "?"}`
      button.title = `Stored: ${stored.slice(0, 200)}`
      button.className = right ? "" : "wrong"
      button.ariaPressed = name == model.asked
      button.onclick = () => { key.value = name; model.send_msg({action: "ask", key: name, value: ""}) }
    })
    for (const node of form.querySelectorAll(".edit")) node.hidden = !model.editable
  }
  model.on(["pairs", "asked", "editable"], draw)
  draw()
}
