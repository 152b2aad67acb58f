"""The checks of the notebooks' exercises. The questions and their solutions are in the notebooks."""

from .report import check
