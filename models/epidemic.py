"""What the two worlds share: people on a network, and the passing of days."""

import copy
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any, ClassVar, Self

import mesa
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..agents import Person
from ..inputs.parameter import Parameter
from ..networks import ContactNetwork
from . import tracing, transmission
from .interventions.measures import Measures
from .plan import make_plan
from .support import guards, mesa_versions, snapshot
from .support.census import Census
from .support.clock import Clock
from .support.grid import ContactGrid
from .support.outcomes import OUTCOMES, Outcomes


class EpidemicModel(mesa.Model):  # type: ignore[type-arg, unused-ignore]
    """An outbreak on a contact network. Each step is a day, and the run ends with the outbreak.

    Attributes:
        day: the last day that has been run; 0 at first.
        settings: every parameter's checked value, with both seeds filled in.
        network: the ties at the start, as arrays. Other runs share them, so they are read-only.
        grid: Mesa's `NetworkGrid`, which starts with one person on each node.
        census: `census.counts` has today's number in each state, `census.infected` the ill.
        measures: the interventions; `measures.add` takes another in mid-run.
        outcomes: the numbers behind `summary`, such as `outcomes.ever_infected`.
        datacollector: a row a day, with the number in each state and the outcomes so far.
    """

    #: Set this to your own subclass of `Person` to change how people behave.
    person_class: ClassVar[type[Person]] = Person
    #: The attributes of `outcomes` that `summary` reports.
    outcome_names: ClassVar[tuple[str, ...]] = OUTCOMES

    # Each world supplies these two, and `can_start_outbreak` and `draw_transmission` below.
    parameters: ClassVar[dict[str, Parameter]]
    generate_network: ClassVar[Callable[..., ContactNetwork]]

    def __init__(self, *, network: Any, interventions: Any, rng: Any, **settings: Any) -> None:
        # The plan checks the settings, builds the network and draws the index cases.
        self._plan = plan = make_plan(type(self), settings, network, rng)
        self._clock = Clock(self, self._record_day)  # makes a day of any subclass's `step`
        self.take_turn = self._clock.take_turn  # no one lives a day twice
        super().__init__(rng=plan.daily_seed)
        self.day = 0
        self.network = plan.network
        self.network_seed, self.outbreak_seed = plan.seeds.network, plan.seeds.outbreak
        self.exposed_days = plan.exposed_days
        self.infectious_days = plan.settings["infectious_days"]
        self.settings = guards.Settings(plan.settings, plan.fixed)

        self.measures = Measures(plan, self)
        self.measures.add(interventions)
        self.outcomes = Outcomes(self.outcome_names, plan.seeds, self.measures)
        self.census = Census(self.person_class, self.outcomes)

        network = self.network
        ages = [None] * network.size if network.ages is None else network.ages.tolist()
        traits = zip(ages, network.elderly.tolist(), plan.transmission.tolist(), strict=True)
        people = [self.person_class(self, age, elderly, chance) for age, elderly, chance in traits]
        self.grid = ContactGrid(network, people, self.agents)
        for number in plan.index_cases:
            people[number].infect()

        if not hasattr(self, "datacollector"):  # a subclass may bring its own
            self.datacollector = mesa_versions.data_collector(self.reporters())
        self.outcomes.count_day(0, infected=len(self.census.infected))
        self.datacollector.collect(self)

    # A day

    def step(self) -> None:
        """Run one day: the interventions act, then the people, and then the day is recorded."""
        if self.running:
            self._clock.begin_day()
            self.step_agents()
            self._clock.end_day()

    def step_agents(self) -> None:
        """Only the infected have anything to do. They act in the order of their infection.

        To have everyone act each day, override this with `self.agents.shuffle_do("step")`.
        """
        infected, done = self.census.infected, self.census.done_today
        for person in list(infected):  # a copy, since people fall ill meanwhile
            if person in infected and person not in done:
                person.step()

    def _record_day(self) -> None:
        self.outcomes.count_day(self.day, infected=len(self.census.infected))
        self.datacollector.collect(self)
        if not self.census.infected:
            self.running = False

    # What a world supplies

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

    # Results

    def reporters(self) -> dict[str, Any]:
        """The `model_reporters` of the data collector. Extend it to add columns of your own."""
        return {
            "day": partial(_day),
            **{str(state): partial(_count, state) for state in self.person_class.states},
            **{name: partial(_outcome, name) for name in self.outcome_names},
        }

    def summary(self) -> dict[str, Any]:
        """The outcomes so far, and both seeds. The peak is that of exposed plus infectious."""
        return self.outcomes.as_dict()

    def people(self, include_removed: bool = False) -> pd.DataFrame:
        """A row a person: age or generation, degree, state, infected_on and infected_by."""
        now = self.current_network(with_cut_ties=True)
        return tracing.people_table(self.network, now, self.census, include_removed)

    def transmission_tree(self) -> tracing.Tree:
        """Every case so far, with an edge from each to those that it caused."""
        return tracing.transmission_tree(self.network, self.census)

    def current_network(self, with_cut_ties: bool = False) -> ContactNetwork:
        """Who in `population` meets whom today. It is `network` itself while nothing differs."""
        return snapshot.network_now(self.network, self.census.everyone, self.grid, with_cut_ties)

    @property
    def population(self) -> list[Person]:
        """The agents who are people, as a list: the network's in its order, then newcomers."""
        return self.census.present

    @cached_property
    def r0(self) -> float:
        """How many people a typical early case infects, with the chances and ties of day 0."""
        return self._mean_tie_risk() * transmission.onward_ties(self.network)

    def _mean_tie_risk(self) -> float:
        days = self.settings["infectious_days"]
        return float(transmission.tie_risk(self._plan.transmission, days).mean())

    # Mesa calls these two when an agent is created and when one is removed.

    def register_agent(self, agent: Any) -> None:
        super().register_agent(agent)
        mesa_versions.keep_id_counter(self, agent)
        if isinstance(agent, Person):
            self.census.add(agent)

    def deregister_agent(self, agent: Any) -> None:
        if isinstance(agent, Person) and self.census.everyone[agent]:
            self.grid.remove_agent(agent)
            self.census.remove(agent)
        super().deregister_agent(agent)

    def __copy__(self) -> Self:
        """A shallow copy would share its people, and so step the original."""
        return copy.deepcopy(self)

    def __setattr__(self, name: str, value: Any) -> None:
        """Python calls this for `model.name = value`, which for some names would do nothing."""
        guards.check_assignment(self, name, value)
        super().__setattr__(name, value)
        if name == "running" and not value:
            self._clock.stop()


def _day(model: EpidemicModel) -> int:
    return model.day


def _count(state: str, model: EpidemicModel) -> int:
    return model.census.counts[state]


def _outcome(name: str, model: EpidemicModel) -> Any:
    return getattr(model.outcomes, name)
