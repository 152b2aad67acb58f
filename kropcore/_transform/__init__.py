"""The fast Kronecker transform: its angles, and the two paths that run it. `readable` is their oracle."""
