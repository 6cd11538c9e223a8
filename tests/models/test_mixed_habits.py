"""Whatever a Mesa user does, in any order, the counts and the tables agree with the agents."""

import copy
import math
from collections import Counter

import mesa
import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from interage.agents import Person, State
from interage.models import CountrySEIR, ReduceTransmission, TwoGenerationSIR, Vaccinate

ILL = (State.EXPOSED, State.INFECTIOUS)
picks = st.integers(0, 999)


class Witness(Person):
    """Keeps a record of its own, against which the model's is checked."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.caught_on = []
        self.model.born.append(self)

    def infect(self, by=None):
        if by is not None:
            assert by in self.model.agents
            assert by.state == State.INFECTIOUS
            assert self.model.grid.G.has_edge(by.pos, self.pos) if self.model.look else True
        self.caught_on.append(self.model.day)
        self.model.passed_on += by is not None
        super().infect(by)


class Watched:
    person_class = Witness

    def __init__(self, **parameters):
        self.born, self.passed_on, self.look = [], 0, False
        super().__init__(population_size=24, initial_cases=2, transmission=0.15, **parameters)


class Country(Watched, CountrySEIR):
    pass


class Generations(Watched, TwoGenerationSIR):
    def __init__(self, **parameters):
        super().__init__(ties=40, intergenerational_ties=4, **parameters)


class Shuffled(Country):
    def step_agents(self):
        self.agents.shuffle_do("step")


class Tutorial(Country):
    def step(self):
        self.agents.shuffle_do("step")


class Habits(RuleBasedStateMachine):
    @initialize(world=st.sampled_from([Country, Generations, Shuffled, Tutorial]), seed=picks)
    def start(self, world, seed):
        self.model = world(infectious_days=3, network_seed=seed % 3, outbreak_seed=seed)
        self.new_nodes = 100

    @property
    def people(self):
        return [agent for agent in self.model.agents if isinstance(agent, Person)]

    def person(self, pick):
        return self.people[pick % len(self.people)]

    def node(self, pick):
        self.model.look = True  # the graph exists from here on, so checks may use it
        nodes = list(self.model.grid.G)
        return nodes[pick % len(nodes)]

    @rule(days=st.integers(1, 4))
    def step(self, days):
        model = self.model
        for _ in range(days):
            day, running = model.day, model.running
            model.step()
            if running and self.people:
                assert model.day == day + 1
                rows = model.datacollector.get_model_vars_dataframe()
                assert rows["day"].tolist() == list(range(model.day + 1))
                assert rows.iloc[-1][list(State)].to_dict() == self.states()
                assert model.running == any(person.state in ILL for person in self.people)

    @rule(how=st.sampled_from(["do", "shuffle_do"]))
    def everyone_acts(self, how):
        healthy = [person for person in self.people if person.state == State.SUSCEPTIBLE]
        getattr(self.model.agents, how)("step")
        assert all(person.state != State.RECOVERED for person in healthy)

    @precondition(lambda self: len(self.people) > 5)
    @rule(who=picks)
    def die(self, who):
        self.person(who).remove()

    @rule(who=picks)
    def leave_the_grid(self, who):
        self.model.look = True
        self.model.grid.remove_agent(self.person(who))

    @rule(who=picks, where=picks)
    def move(self, who, where):
        self.model.grid.move_agent(self.person(who), self.node(where))

    @rule(where=st.none() | picks, age=st.integers(0, 90))
    def join(self, where, age):
        person = Witness(self.model, age if isinstance(self.model, Country) else None, age > 65, 1)
        if where is not None:
            self.model.grid.place_agent(person, self.node(where))

    @rule(where=picks)
    def add_another_kind(self, where):
        self.model.grid.place_agent(mesa.Agent(self.model), self.node(where))

    @rule(a=picks, b=picks, to_a_new_node=st.booleans())
    def add_a_tie(self, a, b, to_a_new_node):
        self.new_nodes += 1
        self.model.grid.G.add_edge(self.node(a), self.new_nodes if to_a_new_node else self.node(b))

    @rule(where=picks)
    def isolate(self, where):
        self.model.grid.G.remove_edges_from(list(self.model.grid.G.edges(self.node(where))))

    @precondition(lambda self: self.model.look and len(self.model.grid.G) > 15)
    @rule(where=picks)
    def remove_a_node(self, where):
        self.model.grid.G.remove_node(self.node(where))

    @rule(seed=picks)
    def replace_the_graph(self, seed):
        self.model.look = True
        self.model.grid.G = nx.gnm_random_graph(26, 50, seed)

    @rule(who=picks, state=st.sampled_from([str(state) for state in State]))
    def set_a_state(self, who, state):
        person = self.person(who)
        today = person.caught_on[-1:] == [self.model.day]
        if state in ILL and person.state not in ILL and not today:
            person.caught_on.append(self.model.day)
        person.state = state

    @rule()
    def immunity_wanes(self):
        for person in self.people:
            if person.state == State.RECOVERED:
                person.become(State.SUSCEPTIBLE)

    @rule(who=picks)
    def import_a_case(self, who):
        if self.person(who).susceptible:
            self.person(who).infect()

    @rule(who=picks)
    def grow_old(self, who):
        self.person(who).elderly = True

    @rule(kind=st.sampled_from([ReduceTransmission, Vaccinate]))
    def intervene(self, kind):
        self.model.measures.add(kind(0.2, start_day=self.model.day + 1))

    @rule()
    def go_on_with_a_copy(self):
        self.model = copy.deepcopy(self.model)

    def states(self):
        return dict.fromkeys(State, 0) | Counter(person.state for person in self.people)

    @invariant()
    def the_counts_agree(self):
        assert self.model.population == self.people
        assert self.model.census.counts == self.states()
        assert set(self.model.census.infected) == {p for p in self.people if p.state in ILL}

    @invariant()
    def the_summary_agrees(self):
        born, summary = self.model.born, self.model.summary()
        caught = [bool(person.caught_on) for person in born]
        elderly = [bool(person.caught_on) for person in born if person.elderly]
        assert summary["attack_rate"] == sum(caught) / len(born)
        expected = sum(elderly) / len(elderly) if elderly else math.nan
        assert summary["attack_rate_elderly"] == pytest.approx(expected, nan_ok=True)

    @invariant()
    def the_table_agrees(self):
        table, people = self.model.people(), self.people
        assert table.index.is_unique
        assert table["state"].tolist() == [person.state for person in people]
        last_caught = [(person.caught_on or [-1])[-1] for person in people]
        assert table["infected_on"].fillna(-1).tolist() == last_caught
        if self.model.look:
            met = self.model.grid.G.has_edge
            degrees = [sum(met(a.pos, b.pos) for b in people if b is not a) for a in people]
            assert table["degree"].tolist() == degrees

    @invariant()
    def the_tree_agrees(self):
        tree = self.model.transmission_tree()
        day = dict(tree.nodes(data="infected_on"))
        assert sorted(day.values()) == sorted(d for p in self.model.born for d in p.caught_on)
        assert tree.number_of_edges() == self.model.passed_on
        assert nx.is_branching(tree)
        assert all(day[a] <= day[b] for a, b in tree.edges)


TestHabits = Habits.TestCase
TestHabits.settings = settings(max_examples=40, stateful_step_count=25)
