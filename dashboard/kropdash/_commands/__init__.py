"""What the subcommands of `krop` do. Each is imported only when it runs."""
