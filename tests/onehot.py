"""A user's codebook, as source text, so that tests can run it as a script or a notebook cell would."""

SOURCE = """
import numpy as np
import kropcore as kc

@kc.register
class OneHot(kc.Codebook):
    name, from_paper, nbytes = "onehot", False, 0

    def _build(self, thetas):
        pass

    def _entries(self, rows, cols):
        return SIGN * (rows[:, None] == cols).astype(self.dtype)

    def _rows(self, index):
        return self._entries(index, np.arange(self.N))

    def _scores(self, u):
        return SIGN * u

    _combine = _scores
"""
