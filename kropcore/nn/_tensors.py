"""Checks of tensors. They look at no values, since that would make a GPU wait."""

import torch

from ..errors import ParameterError, ShapeError


def vectors(name: str, value: torch.Tensor, length: int | None = None) -> torch.Tensor:
    """As it is, or if it holds whole numbers, in the default float type."""
    if not isinstance(value, torch.Tensor):
        raise ParameterError(f"{name} must be a tensor, got {type(value).__name__}; try torch.as_tensor({name}).")
    if value.is_complex():
        raise ParameterError(f"{name} must hold real numbers, got {value.dtype}.")
    if value.ndim == 0 or value.shape[-1] == 0 or length not in (None, value.shape[-1]):
        raise ShapeError(
            f"{name} has shape {tuple(value.shape)}, but its last axis must have length {length or 'at least 1'}."
        )
    return value if value.is_floating_point() else value.to(torch.get_default_dtype())


def at_least_single(dtype: torch.dtype) -> torch.dtype:
    return torch.promote_types(dtype, torch.float32)
