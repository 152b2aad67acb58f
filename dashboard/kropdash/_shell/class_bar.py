"""The line above a served page that tells of the class: the teacher's controls, or whether a student is following."""

from functools import lru_cache, partial

import pandas as pd
import segno
from markupsafe import Markup

from .._export import to_csv
from .._phrases import count
from .._state import Seat
from .._widgets import Download, Ui, dropdown, tag

_UPLOAD = "The teacher is using a file of their own, which this page does not have: look at the projector."


@lru_cache(maxsize=4)
def _qr_code(address: str) -> Markup:
    return Markup(segno.make_qr(address).svg_inline(omitsize=True, light="#fff"))


def _tallies(seat: Seat) -> Download:
    table = pd.DataFrame(seat.classroom.rows(seat.member), columns=["question", "round", "choice", "count"])
    return Download("krop-tallies.csv", to_csv(table))


def class_bar(ui: Ui, seat: Seat, address: str) -> Markup | None:
    """`address` is the one that students open."""
    if seat.member.is_teacher:
        return _teachers(ui, seat, address)
    if seat.is_following:
        has_upload = seat.classroom.place and seat.classroom.place.has_upload
        words = _UPLOAD if has_upload else "You are following the teacher."
        return tag(".class-bar", tag("p", words, role="status"), role="region", aria_label="Class")
    if seat.is_led:
        words, rejoin = "You have left the teacher's place.", ui.button("Rejoin", seat.rejoin, "primary")
        return tag(".class-bar.left", tag("p", words, role="status"), rejoin, role="region", aria_label="Class")
    return None


def _teachers(ui: Ui, seat: Seat, address: str) -> Markup:
    here = f"{count(len(seat.classroom.students), 'student')} here"
    label, action = ("Stop leading", seat.stop_leading) if seat.is_leading else ("Lead", seat.lead)
    buttons = [ui.button(label, action, "primary", "lead"), ui.button("Export tallies", partial(_tallies, seat))]
    entries = [
        tag(".qr", _qr_code(address), role="img", aria_label=f"A QR code of {address}"),
        tag("p.join", address.removeprefix("http://").removesuffix("/")),
        tag("p.here", here),
        tag(".ticks", buttons),
    ]
    words = f"You are leading: {here}." if seat.is_leading else f"{here}. Nobody is leading."
    return tag(".class-bar", tag("p", words), dropdown("Class", entries), role="region", aria_label="Class")
