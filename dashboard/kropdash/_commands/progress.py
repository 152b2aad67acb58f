"""The progress bar of the long commands."""

import contextlib
from collections.abc import Callable, Iterator

from tqdm import tqdm


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share that is done."""
    form = "{desc:<14} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1000, desc=label, bar_format=form, mininterval=0.5, delay=0.1) as bar:
        yield lambda share: bar.update(round(1000 * share) - bar.n)
