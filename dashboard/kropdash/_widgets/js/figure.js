// Fitting a figure, while it is still JSON, to the page: its typeface, its theme and its width.
import {seriesIn} from "./legend.js"

const LEFT_OF_FRAME = 80 // px

// The empty figure with its contents, ready to embed in `el`, and its models' ids by name.
export function readyFigure(blank, contents, el, own) {
  // Bokeh lists every view on the page by its model's id, so each copy of a figure needs its own.
  const suffix = Math.random().toString(36).slice(2, 8)
  const item = JSON.parse(blank.replace(/"(id|root_id)":"([^"]+)"/g, `"$1":"$2-${suffix}"`))
  const looks = looksFor(el, contents)
  const ids = {}
  fitTitle(el, contents)
  eachModel(item, ({name, id, attributes}) => {
    ids[attributes.name] = id
    Object.assign(attributes, contents[attributes.name], looks[name], own[name])
  })
  return {item, ids}
}

export async function embedFigure(item, el) {
  return (await Bokeh.embed.embed_item(item, el)).roots[0]
}

export function forgetFigure(id) {
  const own = Bokeh.documents.find((each) => each.get_model_by_id(id)) // even if its drawing was cut short
  if (!own) return
  own.clear()
  Bokeh.documents.splice(Bokeh.documents.indexOf(own), 1)
}

function eachModel(node, visit) {
  if (node?.type == "object" && node.id) {
    node.attributes ??= {}
    visit(node)
  }
  for (const child of Object.values(node)) {
    if (child && typeof child == "object") eachModel(child, visit)
  }
}

// A style makes a plot's text larger by setting the plot's own font size.
export function textScale(el) {
  return (parseFloat(getComputedStyle(el).fontSize) || 14) / 14
}

function looksFor(el, contents) {
  const style = getComputedStyle(el)
  const [ink, muted, line, card] = ["ink", "muted", "line", "card"].map((name) => style.getPropertyValue(`--${name}`))
  const font = style.fontFamily
  const text = (part, color, size) => ({
    [`${part}text_font`]: font,
    [`${part}text_color`]: color,
    [`${part}text_font_size`]: `${size * textScale(el)}px`,
    [`${part}text_font_style`]: "normal",
  })
  const axis = {
    ...text("axis_label_", muted, 13),
    ...text("major_label_", muted, 12),
    axis_label_standoff: 4,
    axis_line_color: null,
    major_tick_line_color: null,
    minor_tick_line_color: null,
    major_tick_out: 0,
  }
  return {
    Figure: {background_fill_color: card, border_fill_color: card, outline_line_color: null},
    Title: {...text("", ink, 14), text_font_style: "bold"},
    LinearAxis: axis,
    LogAxis: axis,
    Grid: {grid_line_color: line},
    Legend: {
      ...text("label_", ink, 12.5),
      ...{background_fill_alpha: 0, glyph_height: 15, label_height: 15, label_standoff: 1, spacing: 2, padding: 0},
      ncols: columnsForLegend(el, contents),
    },
    ColorBar: {...text("title_", muted, 12), ...text("major_label_", muted, 11), background_fill_alpha: 0},
    Text: {text_font: {type: "value", value: font}},
    // On a touch screen a swipe scrolls the page, until the visitor picks a tool.
    Toolbar: matchMedia("(pointer: coarse)").matches ? {active_drag: null} : {},
  }
}

// Bokeh cuts off a title that is too long, so such a one gets a second line.
export function fitTitle(el, {title}) {
  const pen = document.createElement("canvas").getContext("2d")
  pen.font = `bold ${14 * textScale(el)}px ${getComputedStyle(el).fontFamily}`
  if (!el.clientWidth || pen.measureText(title.text).width <= el.clientWidth - LEFT_OF_FRAME) return
  const space = title.text.indexOf(" ", title.text.length / 2 - 4)
  if (space > 0) title.text = `${title.text.slice(0, space)}\n${title.text.slice(space + 1)}`
}

function columnsForLegend(el, contents) {
  const widths = [...seriesIn(contents).keys()].map((label) => 6.1 * textScale(el) * label.length + 30)
  const room = (el.clientWidth || 400) - LEFT_OF_FRAME
  const fits = (count) => {
    const rows = Math.ceil(widths.length / count)
    const widest = (column) => Math.max(0, ...widths.slice(column * rows, (column + 1) * rows))
    return Array.from({length: count}, (_, column) => widest(column)).reduce((a, b) => a + b) <= room
  }
  let count = Math.max(widths.length, 1)
  while (count > 1 && !fits(count)) count--
  return count
}
