"""The reader's messages name its arguments. On the page, they name the menus."""

import re

_MENUS = (
    (r", such as columns=\(\d+, \d+\)", ""),
    (r"columns= asks", "The Keys or Values menu asks"),
    (r"columns=", "the Keys and Values menus"),
    (r"header=False", "the Header menu to “none”"),
    (r"separator=(?=['\"])", "the Separator menu to "),
    (r"separator=", "the Separator menu"),
    (r"encoding=(?=['\"])", "the Encoding menu to "),
    (r"encoding=", "the Encoding menu"),
)


def for_the_page(message: str) -> str:
    for argument, menu in _MENUS:
        message = re.sub(argument, menu, message)
    return message
