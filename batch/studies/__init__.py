"""The papers' studies, and the statistics and verdicts drawn from them."""
