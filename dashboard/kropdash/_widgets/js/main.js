import {followPage} from "./page.js"
import {Screen} from "./screen.js"

// Panel calls this once for each place where a Surface is shown.
export function render({model, el, view}) {
  const screen = new Screen(el, model.snapshot, (message) => model.send_msg(message))
  model.on("msg:custom", (message) => screen.receive(message))
  model.on("remove", () => screen.close())
  if (el.querySelector(".page")) followPage(screen, view.model.document)
}
