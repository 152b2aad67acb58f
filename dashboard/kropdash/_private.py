"""Every use of a private name of Panel, HoloViews or Bokeh, each with its reason. A test pins each of them."""

# ruff: noqa: SLF001

from collections.abc import Callable
from typing import Any


def is_loaded(library: Any) -> bool:
    """Whether the `extension` of Panel or of HoloViews has been called. Nothing public says so.

    Loading Panel's scripts twice doubles a notebook's size, and HoloViews' own way of showing plots must be left alone.
    """
    return bool(library.extension._loaded)


def notebook_output(viewable: Any) -> Any:
    """IPython's display protocol, called by hand so that an output can be made after its results have come."""
    return viewable._repr_mimebundle_()


def watch_layout_outputs(viewable: Any, callback: Callable[[str], None]) -> None:
    """Call back, with a CSS selector for what it draws, when a notebook's output is made of a layout around `viewable`.

    Nothing public tells a component that it is being shown.
    """
    get_model = viewable._get_model

    def get_model_and_tell(doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        if comm and root and not doc.roots:  # with roots, the output is already on show
            callback(f'[data-root-id="{root.ref["id"]}"] > *')
        return get_model(doc, root, parent, comm)

    viewable._get_model = get_model_and_tell


def close_websockets_once() -> None:
    """Tornado calls `on_close` twice if a tab closes during an update, and Bokeh's then fails an assertion."""
    from bokeh.server.views.ws import WSHandler

    on_close = WSHandler.on_close

    def close_once(handler: Any) -> None:
        if not vars(handler).get("was_closed"):
            handler.was_closed = True
            on_close(handler)

    WSHandler.on_close = close_once


def tornado_application(server: Any) -> Any:
    """A Bokeh server has no public way to its application, which krop gives further routes and its own listener."""
    return server._tornado
