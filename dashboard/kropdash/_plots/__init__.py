"""The plot functions, which users get from `kropdash.plots`, and the charts and helpers that only views need."""
