"""One layout for each way of showing a view. Each arranges the pieces of a `Subject`."""

from functools import partial
from typing import Any

from markupsafe import Markup

from .._state import changed_settings
from .._widgets import K_slider, M_slider, Ui, saved_page, tag, trial_controls, warnings
from .._work import Results
from .subject import Subject

FORWARD_KEYS = "ArrowRight ArrowDown PageDown"
BACK_KEYS = "ArrowLeft ArrowUp PageUp"
_SAVED = "This is a saved page. Its legends, zooming and pointing work, but all other controls need krop running."


def on_screen(view: Subject, ui: Ui) -> Markup:
    ui.presenting = bool(view.settings.present)
    return view.own_layout(ui) or (_presented if ui.presenting else _usual)(view, ui)


def _usual(view: Subject, ui: Ui) -> Markup:
    results = view.results_for(ui)
    trials = not ui.in_dashboard and trial_controls(ui, view.offered())  # a dashboard has them in its sidebar
    tools = tag(".tools", trials, view.tools(ui))
    present = ui.button("Present", partial(setattr, ui.settings, "present", 1), "quiet")
    exports = tag(".exports", present, export_menu(view, ui))
    pieces = body(view, ui, results)
    exercise_link = view.exports.exercise_link.render(ui, view.offered())
    return section(ui, view.key, [news(view, ui, results), tools, exports, exercise_link, pieces])


def _presented(view: Subject, ui: Ui) -> Markup:
    results = view.results_for(ui)
    main = tag(".main", view.main(ui, results))
    clicker = [
        ui.button(sign, partial(view.step, direction), name=f"click {direction}", aria_label=label, data_keys=keys)
        for sign, direction, label, keys in (("←", -1, "Previous", BACK_KEYS), ("→", 1, "Next", FORWARD_KEYS))
    ]
    sliders = ["K" in view.offered() and K_slider(ui), "M" in view.offered() and M_slider(ui)]
    buttons = tag(".clicker", clicker, leave_button(ui))
    controls = tag(".presenter-controls", sliders, view.presenters_tools(ui), buttons)
    return section(ui, view.key, [tag(".news", news(view, ui, results)), main, controls])


def leave_button(ui: Ui, label: str = "Stop presenting") -> Markup:
    leave = partial(setattr, ui.settings, "present", 0)
    return ui.button("✕", leave, "quiet", "leave", aria_label=label, title=f"{label} (Esc)", data_keys="Escape")


def inside_a_lesson(view: Subject, ui: Ui) -> Markup:
    ui.presenting = False
    results = view.results_for(ui)
    tools = tag(".tools", trial_controls(ui, view.offered()), view.tools(ui))
    content = tag(f".view.view-{view.key}", news(view, ui, results), tools, body(view, ui, results))
    return tag(".bench", view.sidebar(ui), content, data_key=view.key)


def one_plot(view: Subject, ui: Ui, name: str) -> Markup:
    ui.draws = [name]
    results = view.results_for(ui)
    body(view, ui, results)
    plot = ui.figures.get(name) or tag("p.hint", f"With these settings, the view has no plot “{name}”.")
    return tag(".pane", warnings(results.errors), plot, aria_busy=view.runner.running)


def saved(view: Subject) -> bytes:
    ui = Ui(view.settings)
    ui.is_saved = True
    results = view.results_for(ui)
    title = f"krop: {view.key.capitalize()}"
    content = [
        tag("h1.heading", title),
        ui.prose("p.headline", view.headline(results)),
        tag("p.settings", [tag("span", words) for words in ui.conditions.values()]),
        warnings(results.errors + view.notes(results)),
        body(view, ui, results),
        tag("p.hint", _SAVED),
    ]
    return saved_page(title, ui, section(ui, view.key, content))


def body(view: Subject, ui: Ui, results: Results) -> list[Any]:
    return [view.above(ui, results), view.main(ui, results), view.below(ui, results)]


def export_menu(view: Subject, ui: Ui) -> Markup:
    return view.exports.menu(ui, partial(saved, view))


def section(ui: Ui, key: str, content: list[Any], scene: str | None = None) -> Markup:
    """When `scene` changes, the view is read again from its top."""
    question = tag("p.asked", ui.settings.question, dir="auto") if ui.settings.question else Markup()
    selector = f"section.view.view-{key}.presenting" if ui.presenting else f"section.view.view-{key}"
    view = tag(selector, content, data_key=key, data_scene=scene, aria_label=key.capitalize())
    return question + view + tag(".meanings", data_widget="meanings")


def news(view: Subject, ui: Ui, results: Results) -> list[Any]:
    is_running = view.runner.running and not results.complete
    return [
        ui.prose("p.headline", view.headline(results), role="status", aria_busy=is_running),
        _status(view, ui, results, is_running),
        warnings(results.errors + view.notes(results) + view.exports.notes),
        _ignored_note(view),
    ]


def _status(view: Subject, ui: Ui, results: Results, is_running: bool) -> Markup:
    if results.complete:
        return tag(".status")
    done = f"{results.progress:.0%}"
    words, label, action = (
        (f"Computing {done}", "Stop", view.runner.stop) if is_running else (f"Stopped at {done}", "Resume", view.resume)
    )
    bar = tag("progress", value=f"{results.progress:.2f}", aria_label="Progress")
    note = tag("p.when-asleep.warning", f"This output is partial: only {done} had been computed when it was made.")
    return tag(".status", tag("div", words, bar), ui.button(label, action, "quiet", name="stop")) + note


def _ignored_note(view: Subject) -> Markup | None:
    acting = view.acting()
    unused = {key: words for key, words in changed_settings(view.settings).items() if key not in acting}
    if "trials" in acting or "trials" in unused:  # all of the trials are run, or none
        unused.pop("early_stop", None)
    return tag("p.hint.ignored", f"No effect in this view: {', '.join(unused.values())}.") if unused else None
