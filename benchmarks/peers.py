"""One SEIR outbreak on a given graph, in each of the packages that we compare ourselves with.

Each function takes the graph, and returns a function from a seed to an attack rate. What depends
on the graph alone is prepared once, outside the timing; building the model is inside it.
"""

import random
from collections.abc import Callable
from typing import Any

import mesa
import networkx as nx
import numpy as np

P, EXPOSED_DAYS, INFECTIOUS_DAYS, INDEX_CASES = 0.05, 4, 4, 5

Outbreak = Callable[[int], float]


class PlainPerson(mesa.Agent):
    def __init__(self, model: mesa.Model) -> None:
        super().__init__(model)
        self.state, self.since = "S", 0

    def step(self) -> None:
        days = self.model.steps - self.since
        if self.state == "E" and days >= EXPOSED_DAYS:
            self.state, self.since = "I", self.model.steps
        elif self.state == "I":
            for contact in self.model.grid.get_neighbors(self.pos):
                if contact.state == "S" and self.random.random() < P:
                    contact.state, contact.since = "E", self.model.steps
            if days >= INFECTIOUS_DAYS:
                self.state = "R"


class PlainModel(mesa.Model):
    """As the Mesa tutorial would have it: everyone steps, and every count rescans everyone."""

    def __init__(self, graph: nx.Graph, seed: int) -> None:
        super().__init__(rng=seed)
        self.grid = mesa.space.NetworkGrid(graph)
        for node in graph:
            self.grid.place_agent(PlainPerson(self), node)
        for person in self.random.sample(list(self.agents), INDEX_CASES):
            person.state = "I"
        self.datacollector = mesa.DataCollector(
            {state: lambda model, state=state: model.count(state) for state in "SEIR"}
        )
        self.datacollector.collect(self)

    def count(self, state: str) -> int:
        return sum(person.state == state for person in self.agents)

    def step(self) -> None:
        self.agents.shuffle_do("step")
        self.datacollector.collect(self)
        self.running = any(self.datacollector.model_vars[state][-1] for state in "EI")


def plain_mesa(graph: nx.Graph) -> Outbreak:
    graph = graph.copy()

    def run(seed: int) -> float:
        model = PlainModel(graph, seed)
        model.run_model()
        return model.count("R") / len(graph)

    return run


def eon(graph: nx.Graph) -> Outbreak:
    import EoN

    def run(seed: int) -> float:
        rng = random.Random(seed)

        def delays(_: int, susceptible: list[int]) -> tuple[dict[int, int], int]:
            found = {}
            for contact in susceptible:
                for day in range(INFECTIOUS_DAYS):
                    if rng.random() < P:
                        found[contact] = EXPOSED_DAYS + day
                        break
            return found, EXPOSED_DAYS + INFECTIOUS_DAYS

        *_, recovered = EoN.fast_nonMarkov_SIR(
            graph,
            trans_and_rec_time_fxn=delays,
            initial_infecteds=rng.sample(range(len(graph)), INDEX_CASES),
        )
        return float(recovered[-1] / len(graph))

    return run


def epiworldpy(graph: nx.Graph) -> Outbreak:
    """A chain of one-day states, since its stock SEIR lets the exposed transmit."""
    import epiworldpy as epiworld

    sources, targets = (list(ends) for ends in zip(*graph.edges, strict=True))
    recovered = EXPOSED_DAYS + INFECTIOUS_DAYS + 1

    def run(seed: int) -> float:
        model = epiworld.Model()
        model.add_param(1.0, "daily")
        silent = [*range(1, EXPOSED_DAYS + 1), recovered]
        model.add_state("susceptible", epiworld.UpdateFun.susceptible(exclude=silent))
        for state in range(1, recovered):
            model.add_state(f"day {state}", epiworld.UpdateFun.rate(["daily"], [state + 1]))
        model.add_state("recovered", epiworld.UpdateFun.default())
        virus = epiworld.Virus("virus", INDEX_CASES, False, P, 0.0, 0.0)
        virus.set_state(1, recovered, recovered)
        model.add_virus(virus)
        model.agents_from_edgelist(sources, targets, len(graph), False)
        model.verbose_off()
        model.run(80, seed)  # it has no stop of its own; our outbreaks last about 60 days
        return 1 - len(model.get_agents_in_state(0)) / len(graph)

    return run


def starsim(graph: nx.Graph) -> Outbreak:
    import starsim as ss

    class FixedSEIR(ss.SIR):
        def __init__(self) -> None:
            super().__init__(
                beta=ss.probperday(P),
                init_prev=ss.bernoulli(INDEX_CASES / len(graph)),
                dur_inf=ss.constant(ss.days(EXPOSED_DAYS + INFECTIOUS_DAYS + 1)),
                p_death=ss.bernoulli(0),
            )
            self.define_aliases(overwrite=True, infectious=FixedSEIR.past_latency)

        def past_latency(self) -> Any:
            return self.infected & (self.ti_infected < self.ti - EXPOSED_DAYS)

    def run(seed: int) -> float:
        sim = ss.Sim(
            n_agents=len(graph),
            networks=ss.StaticNet(graph=graph),
            diseases=FixedSEIR(),
            dt=ss.days(1),
            dur=ss.days(80),
            rand_seed=seed,
            verbose=0,
        )
        return 1 - float(np.mean(sim.run().diseases[0].susceptible.values))

    return run


PEERS = {"plain Mesa": plain_mesa, "EoN": eon, "epiworldpy": epiworldpy, "Starsim": starsim}
