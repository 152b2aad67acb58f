"""Messages that tell the user which option to set. A program sets it by an argument, and the dashboard by a menu."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Argument:
    """An argument of `read_pairs`, with the value to give it if the message knows one."""

    name: str
    value: Any = None

    def __str__(self) -> str:
        return f"{self.name}=" if self.value is None else f"{self.name}={self.value!r}"


class Message(str):
    """A text that names arguments as a program writes them, and that keeps its `parts` to be spelled another way."""

    parts: tuple[str | Argument, ...]

    def __new__(cls, *parts: str | Argument) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = ()
        for part in parts:
            message.parts += part.parts if isinstance(part, Message) else (part,)
        return message

    def spell(self, spell_argument: Callable[[Argument], str]) -> str:
        return "".join(spell_argument(part) if isinstance(part, Argument) else part for part in self.parts)
