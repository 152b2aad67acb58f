export function render({model}) {
  const field = document.createElement("fieldset")
  field.innerHTML = "<legend></legend><input type='number' inputmode='numeric'>"
  const [legend, input] = field.children
  legend.textContent = input.ariaLabel = model.label
  Object.assign(input, {min: model.low, max: model.high, title: `${model.low} to ${model.high}`})
  const show = () => { input.value = model.value }
  input.onchange = () => {
    const typed = Math.round(input.valueAsNumber)
    if (Number.isFinite(typed)) model.value = Math.min(Math.max(typed, model.low), model.high)
    show()
  }
  model.on("value", show)
  show()
  return field
}
