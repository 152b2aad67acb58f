// Fitting a figure, while it is still JSON, to the page: its typeface, its theme and its width.

const LEFT_OF_FRAME = 80 // px

// The empty figure with its contents and its `own` properties, ready to embed in `el`; and its models' ids by name.
export function readyFigure(blank, contents, el, own) {
  // Bokeh lists every view on the page by its model's id, so each copy of a figure needs its own.
  const suffix = Math.random().toString(36).slice(2, 8)
  const item = JSON.parse(blank.replace(/"(id|root_id)":"([^"]+)"/g, `"$1":"$2-${suffix}"`))
  const looks = looksFor(el)
  const ids = {}
  eachModel(item, ({name, id, attributes}) => {
    ids[attributes.name] = id
    Object.assign(attributes, contents[attributes.name], looks[name], name == "Figure" && own)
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

function looksFor(el) {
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
    ColorBar: {...text("title_", muted, 12), ...text("major_label_", muted, 11), background_fill_alpha: 0},
    Text: {text_font: {type: "value", value: font}},
    // On a touch screen a swipe scrolls the page, until the visitor picks a tool.
    Toolbar: matchMedia("(pointer: coarse)").matches ? {active_drag: null} : {},
  }
}

// Type and marks grow with the plot's font, and coloured type is lighter on a dark page.
export function fitText(el, contents) {
  const scale = textScale(el)
  const isDark = getComputedStyle(el).colorScheme == "dark"
  fitTitle(el, contents.title)
  for (const {data} of Object.values(contents)) {
    const columns = Object.fromEntries(data?.entries ?? [])
    const change = (name, how) => columns[name]?.forEach((value, i, column) => { column[i] = how(value) })
    change("font_size", (size) => `${parseFloat(size) * scale}px`)
    for (const name of ["size", "width"]) change(name, (size) => size * Math.max(scale, 1))
    if (isDark && columns.text) change("color", lighter)
  }
  return contents
}

// What is nearly black stands on a light cell, and stays.
function lighter(color) {
  const channels = color.match(/^#(..)(..)(..)$/)?.slice(1).map((hex) => parseInt(hex, 16)) ?? [0]
  return Math.max(...channels) < 80 ? color : `rgb(${channels.map((value) => Math.round(value + (255 - value) * 0.4))})`
}

export function textWidth(text, font) {
  const pen = document.createElement("canvas").getContext("2d")
  pen.font = font
  return pen.measureText(text).width
}

// Bokeh cuts off a title that is too long, so such a one gets a second line.
function fitTitle(el, title) {
  const width = textWidth(title.text, `bold ${14 * textScale(el)}px ${getComputedStyle(el).fontFamily}`)
  if (!el.clientWidth || width <= el.clientWidth - LEFT_OF_FRAME * textScale(el)) return
  const space = title.text.indexOf(" ", title.text.length / 2 - 4)
  if (space > 0) title.text = `${title.text.slice(0, space)}\n${title.text.slice(space + 1)}`
}
