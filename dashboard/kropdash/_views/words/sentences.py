"""What Words says of its memory."""

from typing import Any

import kropcore as kc

from ..._phrases import count, percent, shorten
from ..._work import Values
from .editor import is_wrong
from .recipe import Recipe
from .tasks import MemoryReport

Read = dict[str, Any]
"""A row of `kc.probes.recall`, or of `recovery`."""

_MOST_EDITS_NAMED = 3


def _quoted(text: str) -> str:
    return f"“{shorten(text, 60)}”"


def _word(word: str | None) -> str:
    return _quoted(word) if word else "a row that no word owns"


def _right(reads: list[Read]) -> int:
    return sum(not is_wrong(read) for read in reads)


def score(reads: list[Read], singly: list[Read], N: int) -> str:
    """`singly` are the single reads, which are `reads` themselves unless those are a round of the joint read."""
    holds = f"One vector of {N:,} numbers holds {count(len(reads), 'pair')}"
    is_known = all(read["stored"] for read in reads)
    now = reads[0]
    if "round" not in now:
        return f"{holds} and reads {_right(reads):,} right." if is_known else f"{holds}."
    unexplained = f"{percent(now['residual'], 1)} of the trace is" if now["residual"] <= 1 else "the trace is"
    verdict = "verified" if now["verified"] else f"unverified: {unexplained} unexplained"
    if is_known:
        gets = f"round {now['round']} of the joint read gets {_right(reads):,} ({verdict})"
        return f"{holds}. Single reads get {_right(singly):,} right; {gets}."
    same = sum(read["read"] == single["read"] for read, single in zip(reads, singly, strict=True))
    return f"{holds}. Round {now['round']} of the joint read ({verdict}) agrees with {same:,} of the single reads."


def answer(read: Read) -> str:
    instead = f", not {_quoted(read['stored'])}" if is_wrong(read) else ""
    return f"Asked for {_quoted(read['key'])}, it answers {_word(read['read'])}{instead}."


def absent_key(path: Values) -> str:
    if not path.one:
        return ""
    read = path.one[0].attrs
    _, word, best = read["leaders"][0]
    score = round(best, 2) + 0.0  # never -0.00
    return (
        f"{_quoted(read['key'])} is not stored, but one vector cannot say so. The read is only noise, and "
        f"clean-up still picks {_word(word)}. Its score is {score:.2f}, where a stored value's is about 1."
    )


def notes(report: MemoryReport, recipe: Recipe) -> list[str]:
    """On the pairs and edits that did not go in."""
    reasons = {
        kc.VocabularyFullError: f"there is no row left for its value, since all {report.rows:,} are taken",
        kc.MemoryFullError: "the memory is too full or too damaged to read every pair for certain afterwards",
        kc.UnreadableError: "its old value cannot be read for certain, so it cannot be subtracted",
    }
    advice = "" if recipe.file else " It goes in if you raise K."
    latest = set(dict(recipe.edits).items())
    refused = [edit for edit in report.refused if edit in latest]
    lines = []
    for key, value in refused[::-1][:_MOST_EDITS_NAMED]:
        what = "is not deleted" if value is None else f"→ {_quoted(value)} is not stored"
        lines.append(f"{_quoted(key)} {what}: {reasons[report.refused[key, value]]}.{advice}")
    if len(refused) > _MOST_EDITS_NAMED:
        lines.append(f"The memory also refused {count(len(refused) - _MOST_EDITS_NAMED, 'earlier edit')}.")
    if rows := len(report.refused.keys() & set(recipe.pairs)):
        lines.append(
            f"The memory lacks {count(rows, 'pair')} of the table: K = {recipe.book.K} has no row left after "
            f"{report.rows:,} different values. Raise K to store them all."
        )
    return lines
