// Panel drops a notebook's updates until the output is listed in one of these two indexes.
export function render({model, view}) {
  let tries = 300
  const listed = (id) => window.PyViz?.plot_index?.[id] != null || id in Bokeh.index
  const greet = () => listed(view.root.model.id) || !tries-- ? model.send_msg("hello") : setTimeout(greet, 100)
  setTimeout(greet, 100)
}
