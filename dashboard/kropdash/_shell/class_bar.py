"""The line above a served page that tells of the class: the teacher's controls, or whether a student is following."""

from base64 import b64encode
from functools import lru_cache
from typing import Any

import pandas as pd
import segno
from markupsafe import Markup

from .._export import to_csv
from .._phrases import count
from .._state import Seat
from .._widgets import Ui, dropdown, tag

_UPLOAD = "The teacher is using a file of their own, which this page does not have: look at the projector."
_NO_TEACHER = "The teacher's page is closed. You will follow again when it opens."
_RESTARTED = "krop has been started again, so this page no longer leads. Open the new teacher's link that it printed."


@lru_cache(maxsize=4)
def _qr_code(address: str) -> Markup:
    return Markup(segno.make_qr(address).svg_inline(omitsize=True, light="#fff"))


@lru_cache(maxsize=4)
def _tallies_file(rows: tuple[Any, ...]) -> str:
    table = pd.DataFrame(rows, columns=["question", "round", "choice", "count"], dtype=object)
    return b64encode(to_csv(table)).decode()


def _bar(words: str, *controls: Any, kind: str = "") -> Markup:
    return tag(f".class-bar{kind}", tag("p", words, role="status"), controls, role="region", aria_label="Class")


def class_bar(ui: Ui, seat: Seat, address: str) -> Markup | None:
    """`address` is the one that students open."""
    if seat.member.is_teacher:
        return _teachers(ui, seat, address)
    if seat.is_following and not seat.classroom.teachers_pages:
        return _bar(_NO_TEACHER, ui.button("Go on alone", seat.go_own_way), kind=".left")
    if seat.is_following:
        has_upload = seat.classroom.place and seat.classroom.place.has_upload
        return _bar(_UPLOAD if has_upload else "You are following the teacher.")
    if seat.is_led:
        return _bar("You have left the teacher's place.", ui.button("Rejoin", seat.rejoin, "primary"), kind=".left")
    return None


def former_teachers_bar() -> Markup:
    return _bar(_RESTARTED, tag(".ticks.kept-tallies", data_widget="tallies"), kind=".left")


def _teachers(ui: Ui, seat: Seat, address: str) -> Markup:
    here = f"{count(len(seat.classroom.students), 'student')} here"
    label, action = ("Stop leading", seat.stop_leading) if seat.is_leading else ("Lead", seat.lead)
    rows = seat.classroom.rows(seat.member)
    ui.parts["tallies"] = _tallies_file(tuple(rows))
    entries = [
        tag(".qr", _qr_code(address), role="img", aria_label=f"A QR code of {address}"),
        tag("p.join", address.removeprefix("http://").removesuffix("/")),
        tag("p.here", here),
        tag(".ticks", ui.button(label, action, "primary", "lead")),
        tag(".ticks.kept-tallies", data_widget="tallies", data_name=seat.classroom.name, data_has_votes=bool(rows)),
    ]
    words = f"You are leading: {here}." if seat.is_leading else f"{here}. Nobody is leading."
    return tag(".class-bar", tag("p", words), dropdown("Class", entries), role="region", aria_label="Class")
