import {followPage} from "./page.js"
import {Screen} from "./screen.js"

// Panel calls this once for each place where a Surface is shown, and on krop's own page once for each session.
export function render({model, el}) {
  const reconnector = window.kropReconnector
  if (reconnector?.rejoin) return reconnector.rejoin(model)
  const screen = new Screen(el, model.snapshot, model)
  model.on("remove", () => screen.close())
  if (el.querySelector(".page")) followPage(screen, reconnector)
}
