"""Showing a component in a notebook with no set-up call."""

from functools import cached_property
from typing import Any

import panel as pn

from .components import Greeter


class _Outbox:
    """Stands in for the `send` of a notebook output's channel, and keeps its messages in order until `flush`."""

    def __init__(self, comm: Any) -> None:
        self._comm, self._waiting = comm, list[Any]()
        comm.send = self
        comm._comm = comm._comm or self  # Panel would retry on timers while the channel is not open

    def __call__(self, *args: Any, **kwargs: Any) -> None:
        self._waiting.append((args, kwargs))

    def close(self) -> None:
        self._waiting.clear()

    def flush(self) -> None:
        if self._comm._comm is not self:
            del self._comm.send
            for args, kwargs in self._waiting:
                self._comm.send(*args, **kwargs)


class Embeddable(pn.viewable.Viewer):
    """A Viewer that loads Panel's scripts if the notebook has not, from the package and not the internet.

    Panel loses the updates that reach a notebook before their output is drawn, which is when the first results
    come. So the output says hello when it is drawn, and updates wait for that.
    """

    _layout: Any

    @cached_property
    def _shell(self) -> Any:
        greeter = Greeter(width=0, height=0, margin=0)
        greeter.on_msg(lambda _: self._release())
        return pn.Column(self._layout, greeter, sizing_mode="stretch_width")

    def __panel__(self) -> Any:
        return self._shell

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not pn.extension._loaded:
            pn.extension(inline=True)
        earlier = set(self._shell._comms)
        bundle = self._shell._repr_mimebundle_(include, exclude)
        for ref in set(self._shell._comms) - earlier:
            _Outbox(self._shell._comms[ref][0])
        return bundle

    def _release(self) -> None:
        for comm, _ in list(self._shell._comms.values()):
            if isinstance(comm.send, _Outbox):
                comm.send.flush()
