"""How far the dashboard goes. The library goes further."""

import kropcore as kc

MAX_K = 20
MAX_EXPERIMENT_K = 15
MAX_DENSE_K = 12
MAX_M = 1024
MAX_SEARCH_SECONDS = 3600
MAX_STEPS = 1000
MAX_ANGLE = 1000.0
MAX_UPLOAD_BYTES = 2 * 2**20
MAX_LINK_LENGTH = 7000  # as encoded. nginx refuses a line of 8 kB, and Bokeh's token holds the link and more
MAX_EDIT_BYTES = 6000
MAX_EXPRESSION_BYTES = 2000
MAX_ROLES_BYTES = 500
MAX_QUESTION_LETTERS = 500
LAST_ROUND = 999


def usable_K(K: int, codebook: str, limit: int = MAX_EXPERIMENT_K) -> int:
    """The largest K, up to the one asked for, that a view with this limit can use with this codebook."""
    return min(K, limit, MAX_DENSE_K if kc.CODEBOOKS[codebook].dense else limit)
