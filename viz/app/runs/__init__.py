"""What a page is running, whether once or many times. Nothing here needs Solara."""
