"""Where a person stands in the course of the disease."""

from enum import StrEnum


class State(StrEnum):
    """The health states. Each equals its name in lower case, which is also its data column."""

    SUSCEPTIBLE = "susceptible"
    EXPOSED = "exposed"
    INFECTIOUS = "infectious"
    RECOVERED = "recovered"
    VACCINATED = "vaccinated"


SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, VACCINATED = State
