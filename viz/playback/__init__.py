"""Record a run day by day, and play it in a browser. Nothing here needs Solara."""
