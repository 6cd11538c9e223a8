"""Experiments, their engines and stored results, and the papers' studies."""

from .results import Results, load_results
from .running import run_experiment

__all__ = ["Results", "load_results", "run_experiment"]
