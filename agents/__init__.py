"""A person and their health states."""

from .person import Person
from .state import State

__all__ = ["Person", "State"]
