export function render({model}) {
  const box = document.createElement("details")
  box.innerHTML = `<summary>Use your own table, or load a saved memory</summary>
    <div class="row"><label class="field">Paste two columns, keys and values
      <textarea rows="4" placeholder="word,meaning&#10;chat,cat&#10;chien,dog"></textarea></label></div>
    <div class="row" style="align-items: center">
      <label><input type="checkbox" checked> The first row is a header</label>
      <button>Use pasted table</button>
    </div>
    <label>Or choose a table or a saved memory: <input type="file" style="max-width: 100%"></label>`
  const [header, chooser] = box.querySelectorAll("input")

  function send(blob, name) {
    if (blob.size > model.limit) return model.send_msg({name})
    const reader = new FileReader()
    reader.onload = () => model.send_msg({name, base64: reader.result.split(",")[1] ?? "", header: header.checked})
    reader.readAsDataURL(blob.slice())
  }
  box.querySelector("button").onclick = () => send(new Blob([box.querySelector("textarea").value]), "The pasted table")
  chooser.onchange = () => {
    if (chooser.files[0]) send(chooser.files[0], chooser.files[0].name)
    chooser.value = ""
  }
  return box
}
