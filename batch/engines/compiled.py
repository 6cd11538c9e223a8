"""The compiled engine: the outbreak that the Mesa model would have, without the agents."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...agents import Person, State
from ...inputs.errors import InputError
from ...models import WORLDS, CountrySEIR, EpidemicModel, Intervention
from ...models.interventions.kinds import BUILT_IN
from ...models.interventions.measures import Measures
from ...models.plan import make_plan
from ...models.support.outcomes import Outcomes
from ...networks.network import Integers
from ...networks.statistics import adjacency_of
from .kernel import NEVER, run_days, twister_state

_NO_END = 2**31 - 1


class _Unchanged(CountrySEIR):
    """Holds what Python and Mesa put in any subclass."""


def require_compilable(world: type[EpidemicModel], interventions: Iterable[Intervention]) -> None:
    """Refuse code of the user's own, which the compiled loop would otherwise ignore."""
    ours = {base for built_in in WORLDS.values() for base in built_in.__mro__}
    for kind in set(world.__mro__) - ours:
        changed = sorted(set(vars(kind)) - set(vars(_Unchanged)))
        if changed:
            raise InputError(
                f"The compiled engine cannot run {kind.__name__}, which defines "
                f'{", ".join(changed)}. Use engine="mesa", which runs any subclass.'
            )
    if world.person_class is not Person:
        raise InputError('The compiled engine cannot run your person_class. Use engine="mesa".')
    for intervention in interventions:
        if type(intervention) not in BUILT_IN.values():
            raise InputError(
                f"The compiled engine cannot run your intervention {type(intervention).__name__}. "
                'Use engine="mesa", which runs any.'
            )


class CompiledOutbreak:
    """Takes a model's parameters, and runs to the end at once.

    Attributes:
        infected_on, infected_by: for each person, the day and the infector's number, or `NEVER`.
        by_day: the number in each state at the end of each day.
    """

    def __init__(
        self,
        world: type[EpidemicModel],
        *,
        network: Any = None,
        interventions: Any = None,
        **settings: Any,
    ) -> None:
        self._plan = plan = make_plan(world, settings, network)
        self.network = plan.network
        self.day = 0
        self.infected_on = np.full(self.network.size, NEVER, np.int32)
        self.infected_by = self.infected_on.copy()
        self._vaccinated_on = self.infected_on.copy()
        self._susceptible = np.ones(self.network.size, np.bool_)
        self._adjacency = self.network.adjacency
        self.measures = Measures(plan, self._suspend, self._immunise)
        self.measures.add(interventions)
        infected = self._run()
        self.by_day = self._count_states(infected)

        self.outcomes = Outcomes(plan, self.measures)
        self.outcomes.infections = len(infected)
        self.outcomes.elderly_infections = int(self.network.elderly[infected].sum())
        active = self.by_day[State.EXPOSED] + self.by_day[State.INFECTIOUS]
        for day in (int(active.argmax()), self.day):
            self.outcomes.count_day(day, int(active[day]))

    def _run(self) -> Integers:
        """Run in stretches, between the mornings on which an intervention starts or ends."""
        plan = self._plan
        infected = len(plan.index_cases)
        order = np.empty(self.network.size, np.int32)
        order[:infected] = plan.index_cases
        self.infected_on[plan.index_cases] = 0
        self._susceptible[plan.index_cases] = False
        twister = twister_state(plan.daily_seed)
        eves = {_NO_END}
        for intervention in self.measures.interventions:
            eves |= {intervention.start_day - 1, intervention.end_day or _NO_END}
        for last_day in sorted(eves - {0}):
            self.day += 1
            self.measures.begin_day(self)
            infected, self.day, ended = run_days(
                *self._adjacency,
                plan.transmission * self.measures.transmission_factor,
                plan.exposed_days,
                plan.settings["infectious_days"],
                twister,
                self._susceptible,
                self.infected_on,
                self.infected_by,
                order,
                infected,
                self.day - 1,
                last_day,
            )
            if ended:
                break
        return order[:infected]

    def _count_states(self, infected: Integers) -> dict[str, Integers]:
        def so_far(days: Integers) -> Integers:
            return np.bincount(days, minlength=self.day + 1).cumsum()

        caught_on = self.infected_on[infected]
        infectious_on = caught_on + self._plan.exposed_days * (caught_on > 0)
        caught, infectious = so_far(caught_on), so_far(infectious_on)
        recovered = so_far(infectious_on + self._plan.settings["infectious_days"])
        vaccinated = so_far(self._vaccinated_on[self._vaccinated_on != NEVER])
        return {
            State.SUSCEPTIBLE: self.network.size - caught - vaccinated,
            State.EXPOSED: caught - infectious,
            State.INFECTIOUS: infectious - recovered,
            State.RECOVERED: recovered,
            State.VACCINATED: vaccinated,
        }

    def _suspend(self, ties: Integers) -> None:
        self._adjacency = adjacency_of(np.delete(self.network.ties, ties, 0), self.network.size)

    def _immunise(self, people: Integers) -> None:
        self._vaccinated_on[people[self._susceptible[people]]] = self.day
        self._susceptible[people] = False
