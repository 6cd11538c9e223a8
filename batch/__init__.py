"""Experiments, their engines and stored results, and the papers' studies."""

from .results import Results, load_results
from .running import run_experiment
from .studies.explain import Explanation, explain

__all__ = ["Explanation", "Results", "explain", "load_results", "run_experiment"]
