"""The text of the parameters that the experiments share. That of a trial's option comes from its field of `Setup`."""

from .._docstrings import shared_docs
from ._setup import OPTIONS, Option


def _kind(option: Option) -> str:
    return "{" + ", ".join(f'"{choice}"' for choice in option.choices) + "}" if option.choices else option.kind.__name__


_ONE_VALUE = {
    "codebook": ("str", 'The name of a codebook: "krop", "sylvester", "normal", "binary", "golay" or one of your own.'),
    "K": ("int", "The trace has N = 2^K numbers."),
    "M": ("int", shared_docs.text("M")),
    "strategy": (
        '{"cleanup", "sign", "none"}',
        'What is subtracted to erase the old value. "cleanup" takes the nearest row to its read, "sign" rounds each '
        'entry of the read to ±1/√N, and "none" takes the read as it is. As in the paper, "sign" always runs on the '
        'binary codebook, and "none" on the normal one.',
    ),
} | {name: (_kind(option), option.help) for name, option in OPTIONS.items()}

trial_docs = shared_docs.extended(
    _ONE_VALUE
    | {
        "seed": ("int", "A trial's random numbers depend only on this seed, K, M and the trial's number."),
        "trial": ("int", "The number of the trial, from 0."),
        "steps": ("int", "The number of overwrites in a trial."),
        "schedule": (
            '{"uniform", "constant", "random"}',
            "The rule that gives krop's angles at each K, as in `kc.schedule`. The default is the paper's, "
            '"uniform".',
        ),
        "angle": ("float", 'One angle for all of krop\'s factors, in radians. It implies the "constant" schedule.'),
        "thetas": ("array_like", "Your own angles for krop, in radians. They are cut short or repeated to fit each K."),
        "max_bytes": ("int", "The most memory that one point may need, in bytes. The default is 2 GiB."),
        "make_book": ("callable", "It is called in place of `kc.codebook`, for instance to cache dense codebooks."),
        "found": (
            "iterable of int",
            "The column `subtracted` of `history`, from step 1 on. It spares a joint read its work on earlier steps.",
        ),
    }
)
"""For the functions that follow one trial."""

grid_docs = trial_docs.extended(
    {name: (f"{kind} or a list", text) for name, (kind, text) in _ONE_VALUE.items()}
    | {"trials": ("int or a list", "How many trials each point gets. A list gives the numbers of the trials to run.")}
)
"""For the experiments that run every combination of their lists."""
