"""What every fork has from the start; see forks.py. Nothing here may start a thread."""

import gc

import kropcore as kc
import kropdash._commands.main
import kropdash._commands.serve  # noqa: F401

for dtype in ("float32", "float64"):
    kc.codebook(dtype=dtype)  # it loads the compiled code
gc.freeze()
