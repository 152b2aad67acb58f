// A plot as a file. It is drawn afresh out of sight, as SVG and in the light theme, and gets a legend and a caption.
import {embedFigure, fitText, forgetFigure, readyFigure, textWidth} from "./figure.js"
import {seriesIn, swatch} from "./legend.js"
import {download} from "./files.js"

const LEAST = {width: 560, height: 340} // px
const FONT = "Arial, sans-serif"
const ENTRY = {size: 13, color: "#1b2430", height: 20, swatch: 28, gap: 14}
const CAPTION = {size: 12, color: "#566170", height: 16, margin: 12}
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
  stage.style = `position: fixed; left: -200vw; top: 0; font-family: ${FONT}; ${size}`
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
  const entryWidth = ([name]) => ENTRY.swatch + textWidth(name, `${ENTRY.size}px ${FONT}`) + ENTRY.gap
  const rowWidth = (entries) => entries.reduce((sum, entry) => sum + entryWidth(entry), 0)
  const rows = inRows(series, (entries) => rowWidth(entries) <= width)
  rows.forEach((row, place) => row.forEach(([name, look], i) => {
    const left = rowWidth(row.slice(0, i)) + (width - rowWidth(row) + ENTRY.swatch) / 2
    const position = `translate(${left} ${top + (place + 0.7) * ENTRY.height})`
    svg.insertAdjacentHTML("beforeend", `<g xmlns="${SVG}" transform="${position}">${swatch(look)}</g>`)
    addText(svg.lastChild, name, 16, 4.5, ENTRY)
  }))
  return top + rows.length * ENTRY.height + 8
}

function addCaption(svg, caption, width, top) {
  const words = caption.split(/(?<![=·]) (?![=·])|(?<=·) /).filter(Boolean) // "K = 10" stays in one piece
  const rows = inRows(words, (row) => textWidth(row.join(" "), `${CAPTION.size}px ${FONT}`) <= width - 2 * CAPTION.margin)
  rows.forEach((row, place) => addText(svg, row.join(" "), CAPTION.margin, top + (place + 0.8) * CAPTION.height, CAPTION))
  return top + rows.length * CAPTION.height + 6
}

function addText(parent, text, x, y, {size, color}) {
  const look = `fill="${color}" font-family="${FONT}" font-size="${size}"`
  parent.insertAdjacentHTML("beforeend", `<text xmlns="${SVG}" x="${x}" y="${y}" ${look}/>`)
  parent.lastChild.textContent = text
}

// Each row takes items for as long as it `fits`.
function inRows(items, fits) {
  const rows = []
  for (const item of items) {
    if (rows.length && fits([...rows.at(-1), item])) rows.at(-1).push(item)
    else rows.push([item])
  }
  return rows
}

function frame(svg, width, height) {
  svg.setAttribute("height", height)
  svg.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve") // a space keeps a label off its line
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`)
  svg.insertAdjacentHTML("afterbegin", `<rect xmlns="${SVG}" width="${width}" height="${height}" fill="white"/>`)
}

async function toPng(svg) {
  const image = Object.assign(new Image(), {src: URL.createObjectURL(svg)})
  await image.decode()
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height)
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
  URL.revokeObjectURL(image.src)
  return canvas.convertToBlob()
}
