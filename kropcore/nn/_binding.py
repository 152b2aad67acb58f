"""HRR binding on tensors."""

import torch

from ..errors import ShapeError
from ._tensors import at_least_single, vectors


def bind(a: torch.Tensor, b: torch.Tensor) -> torch.Tensor:
    """Bind two tensors by circular convolution, as `kc.bind` does.

    Parameters
    ----------
    a, b : Tensor, shape (..., N)
        The vectors. Their batches broadcast.

    Returns
    -------
    Tensor, shape (..., N)
        The bound vectors.

    Raises
    ------
    ParameterError
        If either is not a real tensor, or their shapes do not match.
    """
    a = vectors("a", a)
    return _convolve(a, vectors("b", b, a.shape[-1]), backwards=False)


def unbind(trace: torch.Tensor, key: torch.Tensor) -> torch.Tensor:
    """Undo a binding by circular correlation, as `kc.unbind` does.

    Parameters
    ----------
    trace : Tensor, shape (..., N)
        A bound pair, or a sum of many.
    key : Tensor, shape (..., N)
        The keys to ask for. The two batches broadcast.

    Returns
    -------
    Tensor, shape (..., N)
        The noisy value of each key.

    Raises
    ------
    ParameterError
        If either is not a real tensor, or their shapes do not match.
    """
    trace = vectors("trace", trace)
    return _convolve(trace, vectors("key", key, trace.shape[-1]), backwards=True)


def unitary(x: torch.Tensor, *, fractional: bool = False) -> torch.Tensor:
    """Give a tensor a flat spectrum, as `kc.unitary` does.

    Parameters
    ----------
    x : Tensor, shape (..., N)
        The vectors. A bin of the spectrum that is 0 has no phase, so it becomes 1 and gets no gradient.
    fractional : bool, default False
        Whether also to set the spectrum's first bin to +1, and its last if N is even.

    Returns
    -------
    Tensor, shape (..., N)
        Vectors of length 1.
    """
    x = vectors("x", x)
    if not x.numel():
        return x.clone()
    N = x.shape[-1]
    spectrum = torch.fft.rfft(x.to(at_least_single(x.dtype)))
    becomes_one = spectrum == 0
    if fractional:
        becomes_one[..., [0] if N % 2 else [0, -1]] = True
    return torch.fft.irfft(torch.where(becomes_one, 1, spectrum).sgn(), N).to(x.dtype)


def _convolve(a: torch.Tensor, b: torch.Tensor, backwards: bool) -> torch.Tensor:
    try:
        torch.broadcast_shapes(a.shape, b.shape)
    except RuntimeError:
        raise ShapeError(f"The batches of shapes {tuple(a.shape)} and {tuple(b.shape)} do not match.") from None
    if not (a.numel() and b.numel()):  # some FFT libraries refuse an empty batch
        return a * b
    dtype = torch.promote_types(a.dtype, b.dtype)
    wide = at_least_single(dtype)  # most devices have no FFT in half precision
    spectrum = torch.fft.rfft(b.to(wide))
    product = torch.fft.rfft(a.to(wide)) * (spectrum.conj() if backwards else spectrum)
    return torch.fft.irfft(product, a.shape[-1]).to(dtype)
