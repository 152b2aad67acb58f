"""The Sizing view: what N do M pairs need? It is not from the paper."""
