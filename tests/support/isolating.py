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
