"""Pairs in one trace: a memory of words, the paper's of numbered keys, and the joint read of either."""

from .channel import MOST_BITS, add_noise, check_bits, check_noise, noise_power, round_to_bits
from .joint import READS, ROUNDS, Decoder, JointRead, check_damping, check_size, joint_read, joint_rounds
from .numbered import STRATEGIES, MutableMemory
from .reading import Reading
from .weights import WEIGHTS, matched_weights, pair_weights, weights_at
from .words import Memory
