"""The report of `interage reproduce`."""

from .page import write_report

__all__ = ["write_report"]
