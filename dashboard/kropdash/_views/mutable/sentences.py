"""Mutable's sentences, from its numbers."""

from typing import Any

import numpy as np
import pandas as pd

import kropcore as kc

from ..._phrases import count, percent
from ..._plots.overwrite import ROUNDING, leaves_a_residue, split_read
from ..._plots.vectors import spell_length
from ..._view_support.wording import listed
from ..._work import Outcome, Values
from .story import Names, harmed, key_name, names_at

_STEADY = 0.03
_MOST_NAMED = 3
_NOTABLE_CHANGE = 0.2  # in the multiple of the old value that a read holds
_CROSSTALK = "Ordinary crosstalk spoils {}: that is the noise which each pair adds to every read."
_OWN_NOISE = "{} reads wrong through the noise of its own unbinding."
_DIVERGED = "The trace has grown past 10³⁰, so nothing can be read or subtracted any more."


def trend(start: float, end: float) -> str:
    if abs(end - start) <= _STEADY:
        return f"holds at about {percent(end)}"
    return f"{'falls' if end < start else 'rises'} from {percent(start)} to {percent(end)}"


def verdict(outcome: Outcome) -> str:
    first, last = outcome.points[0], outcome.points[-1]
    trials = count(last["trials"], "trial") + (f", of which {last['diverged']} diverged" if last["diverged"] else "")
    how = f"the {last['strategy']} strategy"
    if last.get("read") == "joint":
        how += " and the joint read"
    if last["strategy"] != "cleanup":
        how += ", which always uses that codebook"
    return (
        f"With {count(last['M'], 'pair')} in {2 ** last['K']:,} numbers, on {last['codebook']} with {how}, "
        f"the share of keys read right {trend(first['retrieval_rate'], last['retrieval_rate'])} over "
        f"{count(last['step'], 'overwrite')} (mean of {trials})."
    )


class _Overwrite:
    """One step of the trial on show, from its `overwrite_phases`."""

    def __init__(self, vectors: pd.DataFrame, names: Names) -> None:
        self._vectors = vectors
        self._names = names
        self._numbers = {name: int(vectors[name].iloc[0]) for name in ("step", "key", "old", "new", "subtracted")}
        self._key = key_name(self._numbers["key"])
        self._old, self._new, self._chosen = (names.row(self._numbers[name]) for name in ("old", "new", "subtracted"))
        self._is_exact = self._numbers["subtracted"] == self._numbers["old"]

    def heading(self) -> tuple[str, str]:
        in_numbers = "Key {key} goes from row {old} to row {new}".format(**self._numbers)
        is_same = self._numbers["old"] == self._numbers["new"]
        change = f"gets {self._old} again" if is_same else f"goes from {self._old} to {self._new}"
        return f"Step {self._numbers['step']}: {self._key} {change}", in_numbers

    def read(self, perfect: Any) -> str:
        read, value = self._vectors["read"].to_numpy(), self._vectors["old_value"].to_numpy()
        multiple, noise = split_read(self._vectors)
        similarity = spell_length(kc.probes.cosine(read, value))
        words = (
            f"To erase {self._old}, the memory must first find it. Unbinding {self._key} gives "
            f"{spell_length(multiple)} × {self._old}, of length {_length(multiple * value)}, under noise of length "
            f"{_length(noise)}. So the read's similarity to {self._old} is {similarity}."
        )
        expected = perfect.next_score / (value @ value) if perfect else multiple
        if abs(multiple - expected) < _NOTABLE_CHANGE:
            return words
        effect = "eaten into" if abs(multiple) < expected else "distorted"
        return (
            f"{words} Earlier subtractions have {effect} it: had they been exact, the read would hold "
            f"{spell_length(expected)} × {self._old}."
        )

    def clean(self, strategy: str, jointly: bool) -> str:
        scores = self._vectors["score"].to_numpy()
        old, chosen = self._numbers["old"], self._numbers["subtracted"]
        off = f"a distance of {_length(self._vectors['residue'])} from {self._old}"
        if strategy == "none":
            return f"Nothing is cleaned: the read is used as it is, noise and all. It is {off}."
        if strategy == "sign":
            is_flipped = self._vectors["taken_out"] * self._vectors["old_value"] < 0
            flipped = f"{is_flipped.sum():,} of {len(scores):,}"
            return f"Each entry is rounded to ±1/√N, and {flipped} get the wrong sign. The result is {off}."
        if jointly:
            alone = "agrees" if scores.argmax() == chosen else f"would pick {self._names.row(int(scores.argmax()))}"
            outcome = "the old value" if self._is_exact else f"but the old value was {self._old}"
            words = f"The joint read solves for all keys at once, and finds {self._chosen}, {outcome}."
            return f"{words} The best score alone {alone}."
        if not self._is_exact:
            return (
                f"{self._old} scores only {spell_length(scores[old])}, and {self._chosen} beats it with "
                f"{spell_length(scores[chosen])}. Clean-up picks the wrong row."
            )
        best, next_best = spell_length(scores[old]), spell_length(np.delete(scores, old).max())
        return (
            f"{self._old} has the best score, {best} against the next best's {next_best}. So clean-up swaps the noisy "
            f"read for an exact copy of {self._old}."
        )

    def subtract(self, strategy: str) -> str:
        residue = self._vectors["residue"]
        if not leaves_a_residue(self._vectors):
            return (
                f"{self._key} ⊛ {self._old} is subtracted from the trace. That is exactly what went in, so nothing is "
                "left behind: the residue is 0."
            )
        left = f"a residue of length {_length(residue)} is left in the trace"
        if strategy == "cleanup":
            return f"The wrong row is taken out and {self._old} stays, so {left}. It is noise in every later read."
        taken = "The whole read, noise and all," if strategy == "none" else "The rounded read"
        return f"{taken} is taken out in place of {self._old}, so {left}. It changes every later read."

    def add(self, history: pd.DataFrame, perfect: Any) -> str:
        before, after = (history.iloc[self._numbers["step"] - back] for back in (1, 0))
        was_right, is_right = (state["values"] == state["reads"] for state in (before, after))
        change = "as" if was_right.sum() == is_right.sum() else f"against {was_right.sum()}"
        words = [
            f"{self._key} ⊛ {self._new} is added. In this one trial, {is_right.sum()} of "
            f"{count(len(is_right), 'key')} now {'reads' if is_right.sum() == 1 else 'read'} right, {change} before."
        ]
        if not perfect:
            return words[0]
        is_harmed = harmed(after, perfect)
        if (by_noise := ~is_right & ~is_harmed).any():
            cause = _CROSSTALK if len(is_right) > 1 else _OWN_NOISE
            words.append(f"{cause.format(self._keys(by_noise))} Storing the same pairs afresh would not help.")
        if is_harmed.any():
            words.append(
                f"Wrong subtractions have harmed {self._keys(is_harmed)}, which would be right without their residue."
            )
        elif leaves_a_residue(self._vectors):
            words.append("The subtraction has left a residue for good, though it spoils no key just now.")
        recovered = is_right & ~was_right
        if recovered[self._numbers["key"]]:
            words.append(f"{self._key} read wrong before, and its new value reads right.")
        recovered[self._numbers["key"]] = False
        if recovered.any():
            words.append(f"This overwrite has also made {self._keys(recovered)} read right.")
        return " ".join(words)

    def _keys(self, chosen: np.ndarray) -> str:
        keys = np.flatnonzero(chosen).tolist()
        return listed([key_name(key) for key in keys]) if len(keys) <= _MOST_NAMED else count(len(keys), "key")


def _length(vector: pd.Series | np.ndarray) -> str:
    return spell_length(float(np.linalg.norm(vector)))


def _overwrite(phases: Values, history: Values) -> _Overwrite | None:
    names = phases and names_at(history, int(phases.rows["step"].iloc[0]))
    return _Overwrite(phases.rows, names) if names else None


def heading(phases: Values, history: Values) -> tuple[str, str]:
    """In names, and in the numbers of the key and the rows."""
    overwrite = _overwrite(phases, history)
    return overwrite.heading() if overwrite else ("One overwrite", "")


def phase_sentence(phase: str, strategy: str, jointly: bool, phases: Values, history: Values, perfect: Values) -> str:
    overwrite = _overwrite(phases, history)
    if not overwrite:
        return "…"
    if phases.rows["diverged"].iloc[0] and (phase == "add" or not phases.rows["read"].any()):
        return _DIVERGED
    if phase == "read":
        return overwrite.read(perfect.one)
    if phase == "clean":
        return overwrite.clean(strategy, jointly)
    return overwrite.subtract(strategy) if phase == "subtract" else overwrite.add(history.rows, perfect.one)


def wrong_steps(residues: Values) -> list[int]:
    """Those at which something other than the old value was subtracted."""
    rows = residues.rows
    if rows is None:
        return []
    has_changed = rows["residue"].diff().abs() > ROUNDING  # the only sign, where no row is subtracted
    is_wrong = np.where(rows["subtracted"] >= 0, rows["subtracted"] != rows["old"], has_changed)
    return list(rows["step"][is_wrong].tolist())
