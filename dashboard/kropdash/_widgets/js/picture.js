// A plot as a file. It is drawn afresh out of sight, in the light theme and with Bokeh's legend.
import {embedFigure, forgetFigure, readyFigure} from "./figure.js"
import {download} from "./replies.js"

const LEAST = {width: 560, height: 340} // px

export async function savePicture(el, blank, contents, format) {
  const stage = Object.assign(document.createElement("div"), {className: "krop"})
  const size = `width: ${Math.max(el.clientWidth, LEAST.width)}px; height: ${Math.max(el.clientHeight, LEAST.height)}px`
  stage.style = `position: fixed; left: -200vw; top: 0; ${size}`
  stage.inert = true
  el.append(stage)
  const own = {output_backend: format == "svg" ? "svg" : "canvas", toolbar_location: null, min_border_right: 16}
  const {item} = readyFigure(blank, contents, stage, {Figure: own})
  try {
    const view = await embedFigure(item, stage)
    await view.ready
    download(`krop-${el.dataset.key}.${format}`, await view.export(format).to_blob())
  } finally {
    forgetFigure(item.root_id)
    stage.remove()
  }
}
