// A plot as a file. It is drawn afresh out of sight, as SVG and in the light theme, and gets a legend and a caption.
import {embedFigure, fitText, forgetFigure, readyFigure, textWidth} from "./figure.js"
import {seriesIn, swatch} from "./legend.js"
import {download} from "./files.js"

const LEAST = {width: 560, height: 340} // px
const ENTRY = {font: "13px Arial, sans-serif", height: 20, swatch: 28, gap: 14}
const CAPTION = {size: 12, height: 16, margin: 12}
const PNG_SCALE = 2
const SVG = "http://www.w3.org/2000/svg"

export async function savePicture(el, blank, contents, filename) {
  const svg = await drawSvg(el, blank, contents)
  const [width, top] = ["width", "height"].map((name) => parseFloat(svg.getAttribute(name)))
  const underLegend = addLegend(svg, "hidden" in el.dataset ? seriesIn(contents) : [], width, top)
  frame(svg, width, addCaption(svg, el.dataset.caption, width, underLegend))
  const blob = new Blob([new XMLSerializer().serializeToString(svg)], {type: "image/svg+xml"})
  download(filename, filename.endsWith(".svg") ? blob : await toPng(blob))
}

async function drawSvg(el, blank, contents) {
  const stage = Object.assign(document.createElement("div"), {className: "krop", inert: true})
  const size = `width: ${Math.max(el.clientWidth, LEAST.width)}px; height: ${Math.max(el.clientHeight, LEAST.height)}px`
  stage.style = `position: fixed; left: -200vw; top: 0; font-family: Arial, sans-serif; ${size}`
  el.append(stage)
  const own = {output_backend: "svg", toolbar_location: null, min_border_right: 24}
  const {item} = readyFigure(blank, fitText(stage, contents), stage, own)
  try {
    const view = await embedFigure(item, stage)
    await view.ready
    const text = await (await view.export("svg").to_blob()).text()
    return new DOMParser().parseFromString(text, "image/svg+xml").documentElement
  } finally {
    forgetFigure(item.root_id)
    stage.remove()
  }
}

// This and `addCaption` return how far down they reach.
function addLegend(svg, series, width, top) {
  const rows = rowsOf(series, width)
  rows.forEach((row, place) => {
    for (const {name, look, x} of row.entries) {
      const entry = document.createElementNS(SVG, "g")
      const left = x + (width - row.width + ENTRY.swatch) / 2
      entry.setAttribute("transform", `translate(${left} ${top + (place + 0.7) * ENTRY.height})`)
      entry.innerHTML = `${swatch(look)}<text x="16" y="4.5" fill="#1b2430" font-family="Arial, sans-serif" font-size="13"/>`
      entry.lastChild.textContent = name
      svg.append(entry)
    }
  })
  return top + rows.length * ENTRY.height + 8
}

function addCaption(svg, caption, width, top) {
  const lines = []
  for (const word of caption.split(/(?<![=·]) (?![=·])|(?<=·) /).filter(Boolean)) { // "K = 10" stays in one piece
    const longer = `${lines.at(-1)} ${word}`
    const fits = lines.length && textWidth(longer, `${CAPTION.size}px Arial, sans-serif`) <= width - 2 * CAPTION.margin
    if (fits) lines[lines.length - 1] = longer
    else lines.push(word)
  }
  lines.forEach((line, place) => {
    const position = `x="${CAPTION.margin}" y="${top + (place + 0.8) * CAPTION.height}"`
    const look = `fill="#566170" font-family="Arial, sans-serif" font-size="${CAPTION.size}"`
    svg.insertAdjacentHTML("beforeend", `<text xmlns="${SVG}" ${position} ${look}/>`)
    svg.lastChild.textContent = line
  })
  return top + lines.length * CAPTION.height + 6
}

function frame(svg, width, height) {
  svg.setAttribute("height", height)
  svg.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve") // a space keeps a label off its line
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`)
  svg.insertAdjacentHTML("afterbegin", `<rect xmlns="${SVG}" width="${width}" height="${height}" fill="white"/>`)
}

function rowsOf(series, room) {
  const rows = []
  for (const [name, look] of series) {
    const width = ENTRY.swatch + textWidth(name, ENTRY.font) + ENTRY.gap
    if (!rows.length || rows.at(-1).width + width > room) rows.push({width: 0, entries: []})
    rows.at(-1).entries.push({name, look, x: rows.at(-1).width})
    rows.at(-1).width += width
  }
  return rows
}

async function toPng(svg) {
  const image = Object.assign(new Image(), {src: URL.createObjectURL(svg)})
  await image.decode()
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height)
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
  URL.revokeObjectURL(image.src)
  return canvas.convertToBlob()
}
