"""The one description of a point's trials.

Whatever needs to know which settings there are asks here: the experiments' columns, sweeps and their flags, theory,
summaries, and the dashboard's cache keys, links and labels. Signatures and docstrings are written out for editors, and
tests hold them to this list. docs/reference/architecture.md has the steps for adding an option.
"""

import math
import zlib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import pandas as pd

from .. import _checks, _memories, _transform
from .._algebra import BINDINGS, KEYS
from .._checks import Array
from .._codebooks import CODEBOOKS, check_shape
from ..errors import ParameterError

ANGLES = ("schedule", "angle", "thetas")
"""The settings that together give krop's angles."""
_MOST_ANGLES_NAMED = 3
_NO_ANGLES = "none"
_JOINT_READ_COST = 30  # in single reads, very roughly


@dataclass(frozen=True)
class Option:
    """A way in which a trial can differ from the paper's. An experiment takes one value of it, or a list."""

    describe: Callable[[Any], str]
    """A value in a few words, for a legend."""
    choices: tuple[str, ...] = ()
    """The names, if it is chosen by name. Any other is a number, with a `kind` and a `check`."""
    kind: type = str
    check: Callable[[Any], Any] | None = None
    help: str = ""
    """Whole sentences, for the sweep's flag and the dashboard's setting. The experiments' docstrings repeat them."""
    experiments: tuple[str, ...] = ("capacity",)
    in_theory: bool = False
    """Whether `kc.theory`'s predictions take it as a keyword. If not, they hold for its default alone."""


def _option(default: Any, describe: Callable[[Any], str], **about: Any) -> Any:
    return field(default=default, metadata={"option": Option(describe, **about)})


def _choice(choices: Collection[str], describe: Callable[[Any], str], **about: Any) -> Any:
    """The first of the choices is the paper's."""
    return _option(next(iter(choices)), describe, choices=tuple(choices), **about)


def _describe_bits(bits: int | None) -> str:
    if bits is None:
        return "full precision"
    return "1 bit" if bits == 1 else f"{bits} bits"


@dataclass(frozen=True)
class Setup:
    """Every setting of a point's trials. Equal setups give equal rows for equal trial numbers."""

    codebook: str = "krop"
    K: Any = 10
    """None if N is no power of two. Take the length from `N`, and set it by `at_length`."""
    M: int = 16
    seed: int = 0
    schedule: str = "uniform"
    angle: float | None = None
    thetas: tuple[float, ...] | None = None

    binding: str = _choice(
        BINDINGS,
        lambda name: f"{name.upper()} binding",
        help='How a key is bound to a value. "hrr" is circular convolution, as in the paper, and "map" multiplies '
        "entry by entry.",
        experiments=("capacity", "mutable", "lifetime"),
    )
    keys: str = _choice(
        KEYS,
        "{} keys".format,
        help='"normal" keys have Gaussian entries. Unbinding by a "unitary" key is exact, if there is only one pair.',
        experiments=("capacity", "mutable", "lifetime"),
    )
    values: str = _choice(
        ("uniform", "zipf", "same"),
        "{} values".format,
        help='How the stored rows are drawn: evenly for "uniform", with a few common ones for "zipf", and one row for '
        'all keys for "same".',
    )
    read: str = _choice(
        _memories.READS,
        "{} read".format,
        help='"single" reads each key by itself. "joint" reads them all together, which is slower but holds more.',
        experiments=("capacity", "mutable"),
    )
    weights: str = _choice(
        (*_memories.WEIGHTS, "matched"),
        "{} weights".format,
        help='How strongly each pair is stored. "tapered" makes each fainter than the last, and "matched" plans the '
        "weights for the given noise and bits. Both are meant for the joint read.",
    )
    noise: float = _option(
        0.0,
        lambda noise: f"noise {noise:g}" if noise else "no noise",
        kind=float,
        check=_memories.check_noise,
        help="Before the read, the trace gets Gaussian noise of this many times its own length.",
        in_theory=True,
    )
    bits: int | None = _option(
        None,
        _describe_bits,
        kind=int,
        check=_memories.check_bits,
        help="Each entry of the trace is rounded to this many bits, from 1 to 16, after any noise.",
        in_theory=True,
    )
    damping: float | None = None

    strategy: str | None = None
    """How a trial of `mutable` overwrites. A trial of `capacity` has none."""
    steps: int = 0
    size: int | None = None
    """The codebook's rows, if they were asked for."""
    uneven_N: int | None = None
    """N, where no K gives it."""
    thetas_name: str | None = None
    """What the user has called the `thetas`."""
    until_worn_out: bool = False
    """Whether it is a trial of `lifetime`."""

    @classmethod
    def of_row(cls, row: Mapping[Any, Any]) -> "Setup":
        """The setup that a table's row tells of. A setting that is absent or missing has its default."""
        given = {name: row[name] for name in DEFAULTS if name in row and not is_missing(row[name])}
        for name, value in given.items():
            if name in OPTIONS and isinstance(value, float):
                given[name] = OPTIONS[name].kind(value)  # a column with gaps holds whole numbers as floats
        if isinstance(row.get("angles"), str):
            given |= _angle_settings(row["angles"])
        if "angle" in given:
            given.setdefault("schedule", "constant")
        N = given.pop("N", None)
        given |= {name: int(given[name]) for name in ("K", "size") if isinstance(given.get(name), float)}
        return cls(**given) if N is None else cls(**given).at_length(int(N))

    def at_length(self, N: int) -> "Setup":
        K = _checks.exponent_of(N)
        return replace(self, K=K, uneven_N=N if K is None else None)

    @property
    def N(self) -> int:
        return self.uneven_N or int(2**self.K)

    @property
    def rows(self) -> int:
        """Of the codebook."""
        return self.size or self.N

    @property
    def shape(self) -> dict[str, Any]:
        """The keywords that give `kc.codebook`, `kc.theory` or an experiment its N and its rows."""
        length = {"N": self.N} if self.K is None else {"K": self.K}
        return length if self.rows == self.N else length | {"size": self.size}

    @property
    def experiment(self) -> str:
        return "capacity" if self.strategy is None else "lifetime" if self.until_worn_out else "mutable"

    @property
    def options(self) -> dict[str, Any]:
        """Those that differ from the paper's."""
        return {name: value for name in OPTIONS if (value := getattr(self, name)) != DEFAULTS[name]}

    @property
    def arguments(self) -> dict[str, Any]:
        """The keywords that ask its experiment for it."""
        changed = {name: value for name in DEFAULTS if (value := getattr(self, name)) != DEFAULTS[name]}
        if self.thetas is not None:
            del changed["schedule"]
        del changed["N"]
        if self.until_worn_out:
            del changed["strategy"]
        arguments = {"codebook": self.codebook, "K": self.K, "M": self.M, "seed": self.seed} | changed
        return arguments | self.shape

    @property
    def beyond_theory(self) -> list[str]:
        """The settings for which `kc.theory` has no prediction."""
        names = [name for name in self.options if not OPTIONS[name].in_theory]
        return names if CODEBOOKS[self.codebook].follows_theory else [*names, "codebook"]

    @property
    def theory_options(self) -> dict[str, Any]:
        """Its keywords for the functions of `kc.theory`."""
        return {name: value for name, value in self.options.items() if OPTIONS[name].in_theory}

    @property
    def reads_fail_together(self) -> bool:
        """Whether a rare trial loses many reads at once. A joint read ends whole or far off."""
        return self.read == "joint"

    @property
    def key_sharing_id(self) -> "Setup | None":
        """Equal for setups whose trials can run on one drawing of their keys. None, where that would gain nothing."""
        if self.experiment != "capacity" or self.read != "single" or CODEBOOKS[self.codebook].dense:
            return None
        return replace(self, codebook=DEFAULTS["codebook"], **_NO_OWN_ANGLES)

    @property
    def has_nothing_to_match(self) -> bool:
        return self.weights == "matched" and not (self.noise or self.bits)

    @property
    def trial_seconds(self) -> float:
        """A rough guess, for ordering and dividing work."""
        N = self.N
        per_entry = 1e-8 + 3e-11 * N if CODEBOOKS[self.codebook].dense else 1e-8
        if self.until_worn_out:
            return (self.steps + self.M) * (1e-5 + self.rows * per_entry)
        reads = (self.steps + 1) * (_JOINT_READ_COST if self.read == "joint" else 1)
        return reads * (1e-4 + self.M * self.rows * per_entry)

    def with_codebook(self, codebook: str) -> "Setup":
        """The same trials on that codebook, or on the strategy's own. Angles that it has no use for are dropped."""
        codebook = strategy_codebook(self.strategy or "cleanup", codebook)
        unused = {} if CODEBOOKS[codebook].takes_angles else _NO_OWN_ANGLES
        return replace(self, codebook=codebook, **unused)

    def angles(self) -> Array:
        """krop's K angles."""
        if self.thetas is not None:
            return _transform.fit_angles(self.thetas, self.K)
        return _transform.schedule(self.schedule, self.K, angle=self.angle, seed=self.seed)

    def cell(self, column: str) -> Any:
        """Its value in a column of settings."""
        if column != "angles":
            return getattr(self, column)
        if self.codebook in CODEBOOKS and not CODEBOOKS[self.codebook].takes_angles:
            return _NO_ANGLES
        if self.thetas_name:
            return self.thetas_name
        numbers = self.thetas or ()
        if self.schedule == "constant":
            numbers = (math.pi / 4 if self.angle is None else self.angle,)
        return " ".join([self.schedule, *(repr(float(number)) for number in numbers)])

    def check(self, max_bytes: int) -> None:
        """Refuse settings that do not go together, and sizes past the limit."""
        N, M, where = self.N, self.M, self.describe("K")
        check_shape(CODEBOOKS[self.codebook], N, self.rows)
        if CODEBOOKS[self.codebook].dense:
            advice = "Try a smaller K, a larger max_bytes=, or the krop codebook."
            _checks.fits(f"The float32 {self.codebook} codebook at {where}", 4 * self.rows * N, max_bytes, advice)
        limit = max(max_bytes, _checks.MAX_BYTES)
        if self.strategy is None:
            _checks.fits(f"The list of M = {M} values", 16 * M, limit, "Try a smaller M.")
        else:
            _checks.fits(f"Holding M = {M} keys at {where}", 8 * M * N, limit, "Try a smaller M or K.")
        if self.read == "joint":
            if self.strategy not in (None, "cleanup"):
                raise ParameterError(
                    f"The joint read finds a codebook row, and the {self.strategy} strategy subtracts none. "
                    "Use strategy='cleanup' with read='joint'."
                )
            _memories.check_size(N, M, 4, max_bytes, self.rows)
        if self.has_nothing_to_match:
            raise ParameterError("weights='matched' needs a noise to match. Give noise= above 0, or give bits=.")

    def differences(self, other: "Setup") -> list[str]:
        """The settings in which they differ. The angles count as "schedule", and only where both have some."""
        names = [name for name in DEFAULTS if getattr(self, name) != getattr(other, name)]
        implied = "K" if self.uneven_N or other.uneven_N else "N"
        names = [name for name in names if name != implied]
        if not (CODEBOOKS[self.codebook].takes_angles and CODEBOOKS[other.codebook].takes_angles):
            return [name for name in names if name not in ANGLES]
        return list(dict.fromkeys("schedule" if name in ANGLES else name for name in names))

    def describe(self, name: str) -> str:
        """One of its settings in a few words, such as "4 bits"."""
        if name in (*ANGLES, "angles"):
            return self._describe_angles()
        value = getattr(self, name)
        if name in OPTIONS:
            return OPTIONS[name].describe(value)
        if name == "N" or (name == "K" and value is None):
            return f"N = {self.N:,}"
        if name == "size":
            return f"{value:,} rows" if value else "N rows"
        return value if name in ("codebook", "strategy") else f"{name} = {value}"

    def _describe_angles(self) -> str:
        if self.schedule == "uniform":
            return "the paper's angles"
        if self.schedule == "random":
            return "random angles"
        angles = self.thetas or self.angles()[:1]
        named = [f"{math.degrees(angle):.4g}°" for angle in angles[:_MOST_ANGLES_NAMED]]
        if len(angles) > len(named):  # a mark stands for the rest, so that other schedules get other names
            named.append(f"… #{zlib.crc32(self.cell('angles').encode()) % 2**16:04x}")
        return f"θ = {' '.join(named)}"


_NO_KEYWORDS = ("uneven_N", "thetas_name", "until_worn_out")
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Setup) if each.name not in _NO_KEYWORDS}
_NO_OWN_ANGLES: dict[str, Any] = {name: DEFAULTS[name] for name in ANGLES} | {"thetas_name": None}
DEFAULTS["N"] = None
OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Setup) if each.metadata}


def _angle_settings(cell: str) -> dict[str, Any]:
    """The fields of `Setup` for a value in the column `angles`. A text that a user has put there gives none."""
    schedule, _, rest = cell.partition(" ")
    try:
        numbers = tuple(map(float, rest.split()))
    except ValueError:
        return {}
    if schedule == "constant" and len(numbers) == 1:
        return {"schedule": schedule, "angle": numbers[0]}
    if schedule == "custom" and numbers:
        return {"schedule": schedule, "thetas": numbers}
    return {"schedule": cell} if cell in ("uniform", "random") else {}


def is_missing(value: Any) -> bool:
    """Whether it is None, or what pandas fills a gap with."""
    return value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value))


def options_of(experiment: str) -> dict[str, Option]:
    return {name: option for name, option in OPTIONS.items() if experiment in option.experiments}


def checked_option(name: str, value: Any) -> Any:
    """None stands for the default."""
    if value is None:
        return DEFAULTS[name]
    option = OPTIONS[name]
    return option.check(value) if option.check else _checks.choice(name, value, option.choices)


def checked_angles_name(name: Any) -> str:
    """It goes into CSV files, and must not pass for a formula or for one of the column's own values."""
    is_plain = isinstance(name, str) and name.isprintable() and name.strip()[:1] not in "=+-@"
    if not is_plain or name == _NO_ANGLES or _angle_settings(name):
        raise ParameterError(f"thetas cannot be named {name!r:.40}; give a plain text that names no schedule.")
    return str(name)


def strategy_codebook(strategy: str, codebook: str) -> str:
    """Name the codebook that a strategy of overwriting runs on. As in the paper, "sign" and "none" have their own.

    Parameters
    ----------
    strategy : {"cleanup", "sign", "none"}
        The strategy.
    codebook : str
        The name of the codebook that was asked for.

    Returns
    -------
    str
        "binary" for "sign", "normal" for "none", and otherwise `codebook`.

    Raises
    ------
    UnknownNameError
        If the strategy or the codebook is unknown.
    """
    _checks.choice("codebook", codebook, CODEBOOKS)
    own = {"sign": "binary", "none": "normal"}
    return own.get(_checks.choice("strategy", strategy, _memories.STRATEGIES), codebook)
