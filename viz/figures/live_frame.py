"""One day of a run, copied out of the model so that it can be drawn while the model moves on."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...agents import State
from ...models import EpidemicModel
from ...networks import ContactNetwork
from ...networks.network import Integers
from .style import BLUE, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION, YELLOW

_COLOURS: dict[str, str] = {
    State.SUSCEPTIBLE: "#B4BDC6",
    State.EXPOSED: ORANGE,
    State.INFECTIOUS: VERMILION,
    State.RECOVERED: BLUE,
    State.VACCINATED: GREEN,
}
_SPARE_COLOURS = (PURPLE, INK, SKY, YELLOW)


@dataclass(frozen=True, eq=False)
class Frame:
    """What the pictures need. People and ties go by their rows in the network.

    Attributes:
        colours: a colour for each state that matters in this run, in the legend's order.
        history: the data collector's columns so far.
        states: each person's state.
        ever_infected: for each person, whether they have had the disease.
        transmissions: a row (infector, infected) for each of today's infections.
        cut: for each tie, whether an intervention keeps it closed today.
    """

    network: ContactNetwork
    day: int
    running: bool
    colours: Mapping[str, str]
    active_states: tuple[str, ...]
    history: Mapping[str, list[Any]]
    states: NDArray[np.str_]
    ever_infected: NDArray[np.bool_]
    transmissions: Integers
    cut: NDArray[np.bool_]

    @classmethod
    def of(cls, model: EpidemicModel) -> Self:
        """The model as it stands."""
        people = model.population
        row = {person: number for number, person in enumerate(people)}
        history = {name: list(column) for name, column in model.datacollector.model_vars.items()}
        transmissions = [
            (row[person.infected_by], row[person])
            for person in people
            if person.infected_on == model.day and person.infected_by is not None
        ]
        return cls(
            network=model.network,
            day=model.day,
            running=model.running,
            colours=_state_colours(model, history),
            active_states=model.person_class.active_states,
            history=history,
            states=np.array([str(person.state) for person in people]),
            ever_infected=np.array([person.infected_on is not None for person in people]),
            transmissions=np.array(transmissions, np.intp).reshape(-1, 2),
            cut=_cut_ties(model),
        )

    def today(self, column: str) -> Any:
        """The latest value in one of the data collector's columns."""
        return self.history[column][-1]


def percent(share: float) -> str:
    """A share as a whole percentage, or a dash where there is no one to take a share of."""
    if np.isnan(share):
        return "–"
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def _state_colours(model: EpidemicModel, history: Mapping[str, list[Any]]) -> dict[str, str]:
    spare = itertools.cycle(_SPARE_COLOURS)
    optional = {State.VACCINATED} if model.exposed_days else {State.VACCINATED, State.EXPOSED}
    return {
        str(state): _COLOURS.get(state) or next(spare)
        for state in model.person_class.states
        if state not in optional or any(history[state])
    }


def _cut_ties(model: EpidemicModel) -> NDArray[np.bool_]:
    ties, people = model.network.ties, model.population
    if not model.measures.ties_cut:
        return np.zeros(len(ties), np.bool_)
    contacts = [set(model.grid.contacts[node]) for node in model.network.nodes]
    return np.array([people[b] not in contacts[a] for a, b in ties.tolist()])
