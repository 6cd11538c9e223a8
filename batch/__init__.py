"""Experiments, their engines and stored results, and the papers' studies."""

from .running import run_experiment
from .storage.results import Results, load_results
from .studies.explain import Explanation, explain

__all__ = ["Explanation", "Results", "explain", "load_results", "run_experiment"]
