"""Pairs in one trace: a memory of words, the paper's of numbered keys, and the joint read of either."""

from .joint import READS, ROUNDS, Decoder, JointRead, check_damping, check_size, joint_read, joint_rounds
from .numbered import STRATEGIES, MutableMemory
from .reading import Reading
from .weights import WEIGHTS, pair_weights
from .words import AMONG, Memory

__all__ = [
    "AMONG",
    "READS",
    "ROUNDS",
    "STRATEGIES",
    "WEIGHTS",
    "Decoder",
    "JointRead",
    "Memory",
    "MutableMemory",
    "Reading",
    "check_damping",
    "check_size",
    "joint_read",
    "joint_rounds",
    "pair_weights",
]
