"""The table reader's messages name its arguments. On the page, they name the menus."""

from kropcore.support import Argument, Message, spell_separator

from .preview import HEADER_CHOICES

_MENUS = {
    "columns": "the Keys and Values menus",
    "header": "the Header menu",
    "separator": "the Separator menu",
    "encoding": "the Encoding menu",
}


def _as_a_menu(argument: Argument) -> str:
    menu = _MENUS[argument.name]
    if argument.value is None:
        return menu
    if argument.name == "columns":
        return "{} to {} and {}".format(menu, *argument.value)
    if argument.name == "header":
        return f"{menu} to “{HEADER_CHOICES[argument.value]}”"
    return f"{menu} to {spell_separator(argument.value)}"


def for_the_page(message: str) -> str:
    return message.spell(_as_a_menu) if isinstance(message, Message) else message
