"""What the two worlds share: people on a network, and the passing of days."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..agents import Person, State
from ..inputs.parameter import Parameter
from ..networks import ContactNetwork
from ..networks.network import Integers
from . import tracing
from .garbage import collection_paused
from .interventions.measures import Measures
from .plan import make_plan
from .registry import LazyModel
from .support import mesa_versions
from .support.census import Census
from .support.grid import ContactGrid
from .support.outcomes import OUTCOMES, Outcomes


class EpidemicModel(LazyModel):
    """An outbreak on a contact network. Each step is a day, and the run ends with the outbreak.

    Attributes:
        day: the last day that has been run; 0 at first.
        settings: every parameter's checked value, with both seeds filled in.
        network: the ties as arrays, shared with other runs and so read-only.
        population: the people, in the network's order.
        census: `census.counts` has today's number in each state.
        grid: Mesa's `NetworkGrid`, with one person on each node.
        measures: the interventions; `measures.add` takes another in mid-run.
        datacollector: a row a day, with the number in each state and the outcomes so far.
    """

    #: Set this to your own subclass of `Person` to change how people behave.
    person_class: ClassVar[type[Person]] = Person

    # Each world supplies these two, and the two static methods below.
    parameters: ClassVar[dict[str, Parameter]]
    generate_network: ClassVar[Callable[..., ContactNetwork]]

    def __init__(self, *, network: Any, interventions: Any, rng: Any, **settings: Any) -> None:
        plan = make_plan(type(self), settings, network, rng)
        super().__init__(size=plan.network.size, rng=plan.daily_seed)
        self.day = 0
        self.settings = plan.settings
        self.network = plan.network
        self.network_seed, self.outbreak_seed = plan.seeds.network, plan.seeds.outbreak
        self.exposed_days = plan.exposed_days
        self.infectious_days = plan.settings["infectious_days"]

        self.census = Census(self.person_class, self.network.size)
        with collection_paused(self.network.size):
            self.population = self._create_people(plan.transmission)
            self.grid = ContactGrid(self.network, self.population)
        self.measures = Measures(plan, self.grid.suspend, self._immunise)
        self.measures.add(interventions)
        self.outcomes = Outcomes(plan, self.measures)
        self.datacollector = mesa_versions.Collector(self.reporters())

        for number in plan.index_cases:
            self.population[number].infect()
        self._record_day()

    @staticmethod
    def can_start_outbreak(network: ContactNetwork) -> NDArray[np.bool_]:
        """For each person, whether they may be drawn as an index case."""
        raise NotImplementedError

    @staticmethod
    def draw_transmission(
        settings: Mapping[str, Any], network: ContactNetwork, rng: np.random.Generator
    ) -> NDArray[np.float64]:
        """Each person's chance of infecting one contact on one day."""
        raise NotImplementedError

    def step(self) -> None:
        """Run one day. Only the infected act, in the order in which they were infected."""
        if not self.running:
            return
        self.day += 1
        self.measures.begin_day(self)
        for person in list(self.census.active):  # a copy: today's new cases start tomorrow
            person.step()
        self._record_day()
        if not self.census.active:
            mesa_versions.stop(self)

    def reporters(self) -> dict[str, Callable[[Any], object]]:
        """The data collector's columns, each a function of the model. Extend it to add yours."""
        return {
            "day": attrgetter("day"),
            **{str(state): partial(_count, state) for state in self.person_class.states},
            **{name: attrgetter(f"outcomes.{name}") for name in OUTCOMES},
        }

    def summary(self) -> dict[str, Any]:
        """The outcomes so far, and both seeds. The peak is that of exposed plus infectious."""
        return self.outcomes.as_dict()

    def people(self) -> pd.DataFrame:
        """A row a node: age or generation, degree, state, infected_on and infected_by."""
        return tracing.people_table(self.network, self.population)

    def transmission_tree(self) -> tracing.Tree:
        """Everyone infected so far, with an edge from each infector to the one they infected."""
        return tracing.transmission_tree(self.network, self.population)

    def _create_people(self, transmission: NDArray[np.float64]) -> list[Person]:
        network = self.network
        ages = [None] * network.size if network.ages is None else network.ages.tolist()
        traits = zip(ages, network.elderly.tolist(), transmission.tolist(), strict=True)
        return [self.person_class(self, age, elderly, chance) for age, elderly, chance in traits]

    def _immunise(self, people: Integers) -> None:
        for number in people:
            if self.population[number].susceptible:
                self.population[number].become(State.VACCINATED)

    def _record_day(self) -> None:
        self.outcomes.count_day(self.day, infected=len(self.census.active))
        self.datacollector.collect(self)


def _count(state: str, model: EpidemicModel) -> int:
    return model.census.counts[state]
