"""The two ways to run outbreaks: as Mesa agents, and compiled."""
