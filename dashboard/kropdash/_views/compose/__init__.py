"""The Compose view: an expression over symbols, and what each of its parts is nearest to."""
