"""Pairs in one trace: a memory of words, the paper's of numbered keys, and the joint read of either."""
