"""Users' files: saved memories, tables of pairs, and reading and writing them safely."""
