"""Who infected whom: the people, the tree, and what the tree tells."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import networkx as nx
import pandas as pd

from ..agents import Person
from ..networks import ContactNetwork

Tree: TypeAlias = "nx.DiGraph[Any]"


def people_table(network: ContactNetwork, population: Sequence[Person]) -> pd.DataFrame:
    index = pd.Index(list(network.nodes), name="node", tupleize_cols=False)
    infectors = [person.infected_by and person.infected_by.pos for person in population]
    numbered = index.dtype.kind == "i"
    columns = {
        **network.traits(),
        "degree": network.degrees,
        "state": [str(person.state) for person in population],
        "infected_on": pd.array([person.infected_on for person in population], "Int64"),
        "infected_by": pd.Series(infectors, index, "Int64" if numbered else object),
    }
    return pd.DataFrame(columns, index)


def transmission_tree(network: ContactNetwork, population: Sequence[Person]) -> Tree:
    groups, group_of = network.age_groups
    ((trait, values),) = network.traits().items()
    tree: Tree = nx.DiGraph(age_groups=groups)
    for number, person in enumerate(population):
        if person.infected_on is not None:
            tree.add_node(
                person.pos,
                **{trait: values[number]},
                age_group=groups[group_of[number]],
                elderly=person.elderly,
                infected_on=person.infected_on,
            )
            if person.infected_by is not None:
                tree.add_edge(person.infected_by.pos, person.pos, day=person.infected_on)
    return tree


def reproduction_by_day(tree: Tree) -> pd.DataFrame:
    """For the `cases` infected on each day, the mean number whom they went on to infect.

    This is the case reproduction number. Until a run has ended, the latest days are undercounts.
    """
    cases = pd.DataFrame(
        [(tree.nodes[node]["infected_on"], tree.out_degree(node)) for node in tree],
        columns=["day", "infected"],
    )
    return cases.groupby("day").agg(
        cases=("infected", "size"), reproduction_number=("infected", "mean")
    )


def infection_matrix(tree: Tree) -> pd.DataFrame:
    """The number of infections from each age group (rows) to each age group (columns)."""
    groups, group_of = tree.graph["age_groups"], dict(tree.nodes(data="age_group"))
    pairs = pd.DataFrame(
        [(group_of[a], group_of[b]) for a, b in tree.edges], columns=["infector", "infected"]
    )
    counts = pd.crosstab(pairs["infector"], pairs["infected"])
    return counts.reindex(index=groups, columns=groups, fill_value=0).astype(int)


def share_from_young(tree: Tree) -> float:
    """Of the infections passed to the elderly, the share from people who are not; NaN if none."""
    elderly = dict(tree.nodes(data="elderly"))
    from_young = [not elderly[a] for a, b in tree.edges if elderly[b]]
    return sum(from_young) / len(from_young) if from_young else math.nan
