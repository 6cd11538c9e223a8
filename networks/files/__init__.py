"""Read users' networks, and write networks for other programs."""
