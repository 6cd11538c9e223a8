"""The interventions of one run: when each acts, and what they have changed."""

import copy
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...agents import Person, State
from ...inputs.errors import InputError, warn
from ...networks.network import Integers
from ..plan import Plan
from ..support.snapshot import ties_changed
from .kinds import Intervention, as_interventions


class Measures:
    """The levers that interventions pull. Ties go by their rows in `model.network.ties`.

    Attributes:
        interventions: this run's own copies, in the order given.
        transmission_factor: multiplies everyone's chance of transmitting today.
        ties_cut: how many ties have been cut at some time.
        vaccines: how many doses have been given.
    """

    def __init__(self, plan: Plan, model: Any) -> None:
        self._plan = plan
        self._model = model
        self._day = 0
        self._factors: list[float] = []
        self._times_cut = np.zeros(len(plan.network.ties), np.int16)
        self._ever_cut = np.zeros(len(plan.network.ties), np.bool_)
        self.interventions: list[Intervention] = []
        self.transmission_factor = 1.0
        self.ties_cut = self.vaccines = 0

    def add(self, interventions: Intervention | Iterable[Intervention] | None) -> None:
        """Schedule interventions, before the run or in the middle of it."""
        for given in as_interventions(interventions):
            if given.start_day <= self._day:
                raise InputError(
                    f"start_day is {given.start_day}, but day {self._day} has been run. "
                    f"Give a start_day of {self._day + 1} or later."
                )
            own = copy.deepcopy(given)
            # Named by content, not position, so that one more intervention shifts no other's draws.
            twins = sum(other.stream_name == own.stream_name for other in self.interventions)
            own.rng = self._plan.seeds.stream(f"{own.stream_name} {twins}")
            self.interventions.append(own)

    def begin_day(self, model: Any) -> None:
        """Start, continue or end each intervention, before anyone meets."""
        self._day = day = model.day
        for intervention in self.interventions:
            last_day = math.inf if intervention.end_day is None else intervention.end_day
            if day == intervention.start_day:
                intervention.start(model)
            if intervention.start_day <= day <= last_day:
                intervention.step(model)
            elif day == last_day + 1:
                intervention.end(model)

    def cut(self, ties: Integers) -> None:
        """Stop people meeting along these ties."""
        self._warn_of_other_ties()
        self._times_cut[ties] += 1
        self._ever_cut[ties] = True
        self.ties_cut = int(self._ever_cut.sum())
        self._suspend(np.flatnonzero(self._times_cut > 0))

    def restore(self, ties: Integers) -> None:
        """Undo one `cut`. A tie that another intervention has cut too stays cut."""
        self._times_cut[ties] -= 1
        self._suspend(np.flatnonzero(self._times_cut > 0))

    def scale_transmission(self, factor: float) -> None:
        """Multiply everyone's chance of transmitting."""
        self._factors.append(factor)
        self.transmission_factor = float(math.prod(self._factors))

    def unscale_transmission(self, factor: float) -> None:
        """Undo one `scale_transmission`."""
        self._factors.remove(factor)
        self.transmission_factor = float(math.prod(self._factors))

    def vaccinate(self, people: Sequence[Person] | Integers) -> None:
        """Give each a dose, which makes those who are still susceptible immune."""
        self._immunise(people)
        self.vaccines += len(people)

    # The compiled engine, which has no agents, replaces the next three.

    def _suspend(self, ties: Integers) -> None:
        self._model.grid.suspend(ties)

    def _immunise(self, people: Any) -> None:
        everyone, present = list(self._model.census.everyone), self._model.population

        def find(number: int) -> Any:
            if number >= len(present) or present[number] is not everyone[number]:
                raise InputError(
                    f"vaccinate was given {number}, which names no one for certain: numbers shift "
                    "when people are removed. Give it the people themselves."
                )
            return present[number]

        for person in [one if isinstance(one, Person) else find(one) for one in people]:
            if person.susceptible:
                person.become(State.VACCINATED)

    def _warn_of_other_ties(self) -> None:
        if ties_changed(self._plan.network, self._model.census.everyone, self._model.grid):
            message = (
                "Ties are cut from the network of day 0, and people now meet along other ties. "
                "To cut today's, use model.grid.G.remove_edges_from, or start from network=."
            )
            warn(UserWarning(message))
