"""Named vectors of length 1 in one matrix, so that one product compares a vector with all of them."""

import numpy as np

from .._checks import Array


class Directions:
    def __init__(self, N: int) -> None:
        self.places: dict[str, int] = {}
        self._matrix = np.empty((0, N))

    def __getitem__(self, name: str) -> Array:
        return self._matrix[self.places[name]]

    def dot(self, vectors: Array, places: Array) -> Array:
        if 4 * len(places) > len(self.places):  # copying so many rows would take longer than multiplying by all
            return (vectors @ self._matrix[: len(self.places)].T)[:, places]
        return vectors @ self._matrix[places].T

    def put(self, name: str, direction: Array) -> None:
        """Its room doubles when it is full, so that adding n names takes a time proportional to n."""
        place = self.places.get(name, len(self.places))
        if place == len(self._matrix):
            larger = np.empty((2 * place + 1, self._matrix.shape[1]))
            larger[:place] = self._matrix
            self._matrix = larger
        self._matrix[place] = direction
        self.places[name] = place
