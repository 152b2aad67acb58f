"""One rendering of a screen: beside the HTML, it collects the controls' actions and the plots' data."""

import copy
import json
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from markupsafe import Markup

from .._charts import Chart, Drawing, draw, family
from .._state import Settings, Visitor, catalogue, keeping_references
from .._work import remembered
from .html import tag, warnings
from .legend import Legend
from .markdown import with_terms

_UNFINISHED = "Unfinished: points may be missing, or have fewer trials than were asked for"


class Refusal(ValueError):
    """An action raises this to say why it did nothing. The words stay, at `Ui.refusal`, until the next action."""


class Download(NamedTuple):
    filename: str
    content: bytes
    plot: str = ""
    """The name of a plot, which the browser draws in place of the content."""


Reply: TypeAlias = Download | Callable[[], "Reply"] | None
"""What an action hands to the visitor. A function stands for a reply that is not ready: the next update calls it."""
Action = Callable[[Any], Reply]
"""It gets the control's value, as the browser sent it."""


def _drawing(make: Callable[..., Chart], *args: Any) -> Drawing:
    return draw(make(*args))


class Ui:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.draws: Collection[str] | None = None
        """The plots to draw, if not all. The others are only collected in `charts`."""
        self.actions: dict[str, Action] = {}
        self.parts: dict[str, str] = {}
        self.charts: dict[str, Callable[[], Chart]] = {}
        self.figures: dict[str, Markup] = {}
        """The HTML of each plot that it has drawn."""
        self.controls_asked_for: set[str] = set()
        """Those that the view would show, whether or not they are hidden."""
        self.on_page = False
        """Whether this is krop's own served page, where links work."""
        self.in_dashboard = False
        """Whether other views are a click away."""
        self.presenting = False
        """Whether the view fills a projector's screen."""
        self.conditions: dict[str, str] = {}
        """The settings behind the view's plots, in words, by name."""
        self.is_unfinished = False
        """Whether some of the view's results are missing."""
        self.save_picture: Callable[[str, str], Reply] = lambda plot, ending: None
        self.offline = False
        """Whether it is being recorded, for a file that works with no server."""
        self.is_saved = False
        """Whether it is for a saved page, where only legends, zooming and pointing work."""
        self.legend = Legend(settings)
        self.refusals: dict[str, str] = {}
        """Why the last action did nothing, by its name."""
        self.stops: dict[str, Sequence[float]] = {}
        """Each slider's, by name. Those that are here beforehand replace the slider's own."""

    def with_settings(self, settings: Settings) -> "Ui":
        """For a view that stands inside this one, with a state of its own. Its actions and parts join these."""
        inner = copy.copy(self)
        inner.settings = settings
        inner.on_page = inner.in_dashboard = False
        return inner

    def act(self, name: str, action: Action) -> str:
        """Returns `name`, for the `data-act` of the element that is to set it off."""
        self.actions[name] = keeping_references()(action)
        return name

    def shows(self, control: str) -> bool:
        self.controls_asked_for.add(control)
        return control not in self.settings.hide

    def leads_to(self, view: str) -> bool:
        """Whether a button can open that view."""
        return self.in_dashboard and not catalogue.hides_view(self.settings.hide, view)

    def refusal(self, *acts: str) -> Markup:
        """The place where those actions say why they did nothing."""
        return warnings([self.refusals[act] for act in acts if act in self.refusals])

    def if_live(self, words: str) -> str:
        """Words about a control, which a saved page leaves out."""
        return "" if self.is_saved else words

    def prose(self, selector: str, words: str, **attributes: Any) -> Markup:
        """A block of text in which the glossary's terms show their meanings; nothing, if it is empty."""
        return tag(selector, with_terms(words, Visitor.of(self.settings).glossary), **attributes) if words else Markup()

    def button(
        self, label: Any, action: Callable[[], Any], kind: str = "", name: str = "", enabled: bool = True, **more: Any
    ) -> Markup:
        """A button whose label changes needs a `name` that does not, to keep the keyboard's focus."""
        act = self.act(name or label, lambda _: action() if enabled else None)
        selector = f"button.{kind}" if kind else "button"
        return tag(selector, label, type="button", data_act=act, aria_disabled=None if enabled else True, **more)

    def copy_button(self, label: str, text: str) -> Markup:
        """If the text starts with "?", the browser puts the page's address before it."""
        self.parts[f"copy {label}"] = text
        return tag("button", label, type="button", data_copy=label, data_key=label)

    def plot(
        self,
        name: str,
        make: Callable[..., Chart],
        *args: Any,
        without: Collection[str] = (),
        note: str = "",
        **events: Action,
    ) -> Markup:
        """The chart `make(*args)`, which is `remembered`. `events` may be `tap` and `zoom`.

        Its saved picture has a caption: the `note`, and the `conditions` less those that it is `without`.
        """
        off = self.legend.off
        self.charts[name] = lambda: make(*args).without(off)
        if self.draws is not None and name not in self.draws:
            return Markup()
        caption = [_UNFINISHED if self.is_unfinished else "", note]
        caption += [words for setting, words in self.conditions.items() if setting not in without]
        drawing = remembered(_drawing, make, *args)
        self.parts[f"shape {drawing.shape}"] = drawing.blank
        self.parts[f"plot {name}"] = drawing.contents
        acts = {f"data_{event}": self.act(f"{event} {name}", action) for event, action in events.items()}
        hidden = [series for series in drawing.legend or () if family(series) in off]
        save = self.act(f"save {name}", partial(self.save_picture, name))
        self.act("legend", self.legend.choose)
        self.figures[name] = tag(
            f".plot.plot-{name}",
            role="group",
            aria_label=f"Plot: {drawing.title}",
            style=f"--height: {drawing.height}px",
            data_widget="plot",
            data_key=name,
            data_caption=" · ".join(filter(None, caption)),
            data_save=self.is_unfinished and save,
            data_shape=drawing.shape,
            data_hidden=None if drawing.legend is None else json.dumps(hidden),
            **acts,
        )
        return self.figures[name]
