import numpy as np
import pytest
from hypothesis import given
from scipy.stats import chisquare
from worlds import generation_parameters, seeds

from interage.networks import two_generation_network

NAMES = ("population_size", "ties", "elderly_tie_share", "intergenerational_ties")


def tie_set(network):
    return set(map(tuple, network.ties.tolist()))


@given(generation_parameters, seeds)
def test_the_ties_are_as_asked(parameters, seed):
    size, ties, share, bridges = (parameters[name] for name in NAMES)
    network = two_generation_network(**{name: parameters[name] for name in NAMES}, seed=seed)
    elderly_ends = network.elderly[network.ties].sum(axis=1)
    across = network.ties[elderly_ends == 1]
    assert network.elderly.sum() == size // 2
    assert network.to_networkx().number_of_edges() == len(network.ties) == ties
    assert (network.ties[:, 0] < network.ties[:, 1]).all()
    assert len(np.unique(across)) == across.size == 2 * bridges
    assert round(share * ties) - bridges <= (elderly_ends == 2).sum() <= round(share * ties)


def test_every_pair_is_equally_likely():
    counts = np.zeros((12, 12))
    for seed in range(400):
        network = two_generation_network(
            population_size=12, ties=6, elderly_tie_share=0.5, intergenerational_ties=0, seed=seed
        )
        counts[tuple(network.ties.T)] += 1
    upper = np.triu_indices(6, 1)
    assert chisquare([*counts[:6, :6][upper], *counts[6:, 6:][upper]]).pvalue > 0.01


def test_more_bridges_rewire_the_same_network_further():
    few, more = (two_generation_network(intergenerational_ties=n, seed=1) for n in (10, 30))
    assert len(tie_set(few) - tie_set(more)) == 20


def test_complete_halves_do_not_hang():
    network = two_generation_network(
        population_size=200, ties=9900, elderly_tie_share=0.5, intergenerational_ties=0
    )
    assert (network.degrees == 99).all()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"intergenerational_ties": 1501}, "intergenerational_ties is 1501.*0 to 1500"),
        ({"ties": 100}, "intergenerational_ties is 200.*0 to 100"),
        ({"population_size": 400, "ties": 30000}, "ties is 30000.*0 to 26533.*19900 pairs"),
        ({"elderly_tie_share": -0.1}, "elderly_tie_share is -0.1.*0 to 1"),
    ],
)
def test_what_cannot_fit_is_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        two_generation_network(**parameters)
