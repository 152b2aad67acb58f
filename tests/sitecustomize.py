"""Runs first in every Python that the tests start, since conftest.py puts this folder on their path.

There are dozens of them. Importing Panel leaves nearly 200,000 objects, and Python would spend about as long searching
those for garbage, again and again and once more at its exit, as it spends on the import.
"""

import atexit
import gc
import sys

gc.set_threshold(50_000)
atexit.register(gc.freeze)

# Jupyter brings in this checker of addresses, which takes two seconds to import. jsonschema can do without it.
sys.modules["rfc3987_syntax"] = None
