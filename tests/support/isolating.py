"""A user's own model, with one more health state, on a user's own network."""

import networkx as nx

from interage.agents import Person, State
from interage.models import CountrySEIR

AWKWARD_LABELS = ["=1+1", "<script>alert(1)</script>", r"$\nonsense$"]


class IsolatingPerson(Person):
    states = (*Person.states, "isolated")

    def progress(self):
        super().progress()
        if self.state == State.RECOVERED and self.elderly:
            self.state = "isolated"


class IsolatingModel(CountrySEIR):
    person_class = IsolatingPerson


def village():
    """Twelve people who all meet, four of them elderly."""
    graph = nx.complete_graph([*AWKWARD_LABELS, *"abcdefghi"])
    ages = [30, 35, 40, 45, 50, 55, 8, 12, 70, 75, 80, 85]
    nx.set_node_attributes(graph, dict(zip(graph, ages, strict=True)), "age")
    return graph


def village_run():
    """Arguments with which everyone in the village falls ill."""
    certain = {"transmission": 1, "transmission_sd": 0, "initial_cases": 1}
    return {"network": village(), **certain, "network_seed": 2, "outbreak_seed": 3}


class Turnover(CountrySEIR):
    """Each day the oldest recovered person dies, a child is born, and someone loses immunity."""

    def step(self):
        recovered = [person for person in self.population if person.state == State.RECOVERED]
        if len(recovered) > 2:
            max(recovered[1:], key=lambda person: person.age).remove()
            recovered[0].state = State.SUSCEPTIBLE
        parent, node = self.population[self.day], f"born on {self.day}"
        self.grid.G.add_edge(parent.pos, node)
        self.grid.place_agent(self.person_class(self, 0, False, 0.2), node)
        super().step()
        self.running = self.running and self.day < 25


def turnover_run():
    quick = {"transmission": 0.2, "exposed_days": 1, "infectious_days": 2}
    return {"population_size": 120, **quick, "network_seed": 1, "outbreak_seed": 1}
