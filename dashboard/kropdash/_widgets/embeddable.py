"""Showing a component in a notebook with no set-up call."""

from typing import Any

import panel as pn


class Embeddable(pn.viewable.Viewer):
    """A Viewer that loads Panel's scripts if the notebook has not, from the package and not the internet."""

    _layout: Any

    def __panel__(self) -> Any:
        return self._layout

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not pn.extension._loaded:
            pn.extension(inline=True)
        return super()._repr_mimebundle_(include, exclude)
