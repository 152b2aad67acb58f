"""A Kronecker codebook in plain torch operations, so that autograd and any device come with them."""

from __future__ import annotations

from functools import reduce
from typing import Any

import torch

from .. import _checks, _codebooks
from ..errors import ParameterError, ShapeError
from ._tensors import at_least_single, vectors

_RUN = 4  # factors multiplied out into one small matrix
_SCORES_AT_ONCE = 2**22
_KINDS = ("krop", "sylvester", "golay")


def _is_a_rounding(given: torch.Tensor, own: torch.Tensor) -> bool:
    """As a checkpoint has, once all of its tensors have been cast or averaged."""
    if not own.is_floating_point():
        return False
    return torch.allclose(given.double(), own, rtol=max(torch.finfo(given.dtype).eps, 1e-6), atol=0)


class Codebook(torch.nn.Module):
    """A layer that turns N numbers into the scores of a codebook's rows, without building the matrix.

    It computes in its input's dtype. Unless its angles are learned, no cast or averaging changes its codebook.

    Parameters
    ----------
    book : kropcore.Codebook
        A krop, sylvester or golay codebook.
    learn_angles : bool, default False
        Whether krop's angles, `thetas`, are trained. The rows stay orthonormal whatever the angles become.

    Raises
    ------
    ParameterError
        If the codebook is of another kind, or if its angles are fixed and `learn_angles` is set.

    Examples
    --------
    >>> import torch, kropcore as kc, kropcore.nn
    >>> layer = kropcore.nn.Codebook(kc.codebook("golay", K=6, size=1000))
    >>> layer.cleanup(layer.rows(torch.tensor([3, 900])))
    tensor([  3, 900])
    """

    thetas: torch.Tensor
    signs: torch.Tensor | None  # of golay: (blocks, 2^levels)
    columns: torch.Tensor | None  # of golay at another N: where each entry stands among those,
    column_signs: torch.Tensor | None  # and with which sign

    def __init__(self, book: _codebooks.Codebook, learn_angles: bool = False) -> None:
        """A layer that turns N numbers into the scores of a codebook's rows, without building the matrix.

        It computes in its input's dtype. Unless its angles are learned, no cast or averaging changes its codebook.

        Parameters
        ----------
        book : kropcore.Codebook
            A krop, sylvester or golay codebook.
        learn_angles : bool, default False
            Whether krop's angles, `thetas`, are trained. The rows stay orthonormal whatever the angles become.

        Raises
        ------
        ParameterError
            If the codebook is of another kind, or if its angles are fixed and `learn_angles` is set.

        Examples
        --------
        >>> import torch, kropcore as kc, kropcore.nn
        >>> layer = kropcore.nn.Codebook(kc.codebook("golay", K=6, size=1000))
        >>> layer.cleanup(layer.rows(torch.tensor([3, 900])))
        tensor([  3, 900])
        """
        # The class's docstring is repeated here, or else Pyright shows that of `Module.__init__`.
        super().__init__()
        is_scattered = type(book) is _codebooks.ScatteredGolay
        if not is_scattered and type(book) not in (_codebooks.CODEBOOKS[name] for name in _KINDS):
            raise ParameterError(
                f"The layer takes a krop, sylvester or golay codebook, got {book!r:.80}. For any other, multiply by "
                "torch.as_tensor(book.matrix())."
            )
        if learn_angles and not book.takes_angles:
            raise ParameterError(f"The {book.name} codebook's angles are fixed; to learn them, use 'krop'.")
        self.name = book.name
        self.K = book.K
        self.N = book.N
        self.size = book.size
        self._levels = (book.N - 1).bit_length()
        self._scale = (2**self._levels / book.N) ** 0.5
        self._dtype = getattr(torch, book.dtype.name)

        # These are no buffers, since PyTorch casts and averages those. The layer places and saves them itself.
        fixed = {} if learn_angles else {"thetas": book.thetas}
        self.signs = self.columns = self.column_signs = None
        if book.name == "golay":
            fixed["signs"] = _codebooks.block_signs(self._levels, book.size, book.seed)
        if is_scattered:
            fixed["columns"], fixed["column_signs"] = _codebooks.scattering(book.N, book.seed)
        self._fixed = {name: torch.tensor(array, device="cpu") for name, array in fixed.items()}
        device = torch.empty(0).device
        self._place(device)
        if learn_angles:
            self.thetas = torch.nn.Parameter(torch.tensor(book.thetas, dtype=self._dtype, device=device))

    def extra_repr(self) -> str:
        """Describe the layer, as PyTorch does between the brackets of its `repr`.

        Returns
        -------
        str
            The codebook's kind and shape, and whether its angles are learned.
        """
        length = f"N={self.N}" if self.K is None else f"K={self.K}"
        return f"{self.name}, {length}, size={self.size}, learn_angles={self.thetas.requires_grad}"

    def forward(self, u: torch.Tensor) -> torch.Tensor:
        """Score a vector against every row. Calling the layer does this.

        Parameters
        ----------
        u : Tensor, shape (..., N)
            The vectors.

        Returns
        -------
        Tensor, shape (..., size)
            The dot product with each row.
        """
        u = vectors("u", u, self.N)
        if self.signs is None:
            return self._transform(u)
        return self._transform(self._widen(u).unsqueeze(-2) * self.signs).flatten(-2)[..., : self.size]

    def combine(self, weights: torch.Tensor) -> torch.Tensor:
        """Add up the rows, each times a weight.

        Parameters
        ----------
        weights : Tensor, shape (..., size)
            One weight for each row.

        Returns
        -------
        Tensor, shape (..., N)
            The weighted sum.
        """
        weights = vectors("weights", weights, self.size)
        if self.signs is None:
            return self._transform(weights)
        padded = torch.nn.functional.pad(weights, (0, self.signs.numel() - self.size))
        return self._narrow((self._transform(padded.unflatten(-1, self.signs.shape)) * self.signs).sum(-2))

    def rows(self, i: Any) -> torch.Tensor:
        """Make the rows at some indices.

        Parameters
        ----------
        i : int, or a list or tensor of int with shape (...)
            The indices, from 0 to `size` - 1.

        Returns
        -------
        Tensor, shape (..., N)
            The rows. They have the codebook's dtype, which is usually float64, until you call `layer.float()`.

        Raises
        ------
        ParameterError
            If an index is out of range.
        """
        index = self._indices(i)
        dtype = at_least_single(self._dtype)
        rows = self.thetas.new_ones((*index.shape, 1), dtype=dtype)
        for k, factor in enumerate(self._factors().to(dtype)):
            weights = factor[index >> k & 1]
            rows = (weights.unsqueeze(-1) * rows.unsqueeze(-2)).flatten(-2)
        if self.signs is not None:
            rows = self._narrow(rows * self.signs[index >> self._levels])
        return rows.to(self._dtype)

    def cleanup(self, u: torch.Tensor) -> torch.Tensor:
        """Find the row with the highest score. This has no gradient.

        Parameters
        ----------
        u : Tensor, shape (..., N)
            The noisy vectors.

        Returns
        -------
        Tensor of int, shape (...)
            The index of each one's best row.
        """
        u = vectors("u", u, self.N)
        with torch.no_grad():
            parts = u.reshape(-1, self.N).split(max(_SCORES_AT_ONCE // self.size, 1))
            return torch.cat([self.forward(part).argmax(-1) for part in parts]).reshape(u.shape[:-1])

    def soft_cleanup(self, u: torch.Tensor, temperature: float | torch.Tensor = 1.0) -> torch.Tensor:
        """Clean up in a way that has a gradient: mix the rows by the softmax of their scores.

        Parameters
        ----------
        u : Tensor, shape (..., N)
            The noisy vectors.
        temperature : float or Tensor, default 1.0
            Above 0. A tensor holds one number, or has shape (..., 1). Its values are not checked, so to train it, keep
            it above 0, for instance as `log_temperature.exp()`.

        Returns
        -------
        Tensor, shape (..., N)
            Vᵀ softmax(V u / temperature).

        Raises
        ------
        ParameterError
            If the temperature is a number that is not above 0, or a tensor of the wrong shape.
        """
        if isinstance(temperature, torch.Tensor) and temperature.shape[-1:] not in ((), (1,)):
            raise ShapeError(f"temperature has shape {tuple(temperature.shape)}; its last axis must have length 1.")
        if not isinstance(temperature, torch.Tensor) and _checks.number("temperature", temperature) <= 0:
            raise ParameterError(f"temperature = {temperature:g} must be above 0; for the limit at 0, use cleanup.")
        scores = self.forward(u)
        lowered = scores - scores.detach().amax(-1, keepdim=True)  # so that a tiny temperature cannot overflow
        return self.combine(torch.softmax(lowered / temperature, -1))

    def _apply(self, fn: Any, *args: Any, **options: Any) -> Any:
        """Every cast and move comes this way."""
        single, half = (fn(self.thetas.new_empty(0, dtype=dtype)) for dtype in (torch.float32, torch.float16))
        if single.dtype == half.dtype:
            self._dtype = single.dtype
        self._place(single.device)
        dtype = self._dtype
        return super()._apply(lambda tensor: fn(tensor.to(dtype)), *args, **options)

    def _place(self, device: torch.device) -> None:
        has_float64 = device.type != "mps"
        if self._dtype == torch.float64 and not has_float64:
            self._dtype = torch.float32
        for name, tensor in self._fixed.items():
            setattr(self, name, (tensor if has_float64 or name != "thetas" else tensor.float()).to(device))

    def _save_to_state_dict(self, destination: Any, prefix: str, keep_vars: bool) -> None:
        super()._save_to_state_dict(destination, prefix, keep_vars)
        destination.update({prefix + name: tensor.clone() for name, tensor in self._fixed.items()})

    def _load_from_state_dict(self, state: Any, prefix: str, *others: Any) -> None:
        _, _, missing, _, errors = others
        for name, own in self._fixed.items():
            given = state.get(prefix + name)
            if given is None:
                missing.append(prefix + name)
            elif given.shape != own.shape:
                errors.append(f"size mismatch for {prefix}{name}: {tuple(given.shape)}, not {tuple(own.shape)}.")
            elif not _is_a_rounding(given.cpu(), own):
                self._fixed[name] = given.detach().cpu().to(own.dtype, copy=True)
        self._place(self.thetas.device)
        rest = {key: value for key, value in state.items() if key.removeprefix(prefix) not in self._fixed}
        super()._load_from_state_dict(rest, prefix, *others)

    def _indices(self, i: Any) -> torch.Tensor:
        """Only here are values checked, since a wrong index would quietly give another row."""
        index = torch.as_tensor(i, device=self.thetas.device)
        if index.numel() and (index.is_floating_point() or index.dtype == torch.bool):
            raise ParameterError(f"i must be whole numbers, got {index.dtype}.")
        index = index.long()
        if not index.is_meta and ((index < 0) | (index >= self.size)).any():
            raise ParameterError(f"i holds an index that no row has; try 0 to {self.size - 1}.")
        return index

    def _widen(self, u: torch.Tensor) -> torch.Tensor:
        if self.columns is None or self.column_signs is None:
            return u
        wide = u.new_zeros((*u.shape[:-1], 2**self._levels))
        return wide.index_copy(-1, self.columns, u * self.column_signs * self._scale)

    def _narrow(self, wide: torch.Tensor) -> torch.Tensor:
        if self.columns is None or self.column_signs is None:
            return wide
        return wide[..., self.columns] * self.column_signs * self._scale

    def _factors(self) -> torch.Tensor:
        """(K, 2, 2), the innermost first."""
        thetas = self.thetas.to(at_least_single(self.thetas.dtype))
        cos = thetas.cos()
        sin = thetas.sin()
        return torch.stack([cos, sin, sin, -cos], -1).reshape(-1, 2, 2)

    def _transform(self, u: torch.Tensor) -> torch.Tensor:
        """Each run of factors is a small symmetric matrix, which mixes one axis of a reshaped view."""
        factors = self._factors().unbind()
        mixed = u
        for first in range(0, self._levels, _RUN):
            matrix = reduce(torch.kron, reversed(factors[first : first + _RUN])).to(u.dtype)
            if first == 0:
                mixed = mixed.reshape(-1, len(matrix)) @ matrix
            else:
                mixed = matrix @ mixed.reshape(-1, len(matrix), 2**first)
        return mixed.reshape(u.shape)
