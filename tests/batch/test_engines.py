import random

import numpy as np
import pytest
from experiments import assert_same_tables, run
from hypothesis import given, settings
from hypothesis import strategies as st
from worlds import BOTH, Shielding, finished, interventions, seeds, worlds

from interage.batch.engines.compiled import CompiledOutbreak
from interage.batch.engines.twister import DRAWS, FLAGS, list_low_draws, twist, twister_state
from interage.models import CountrySEIR, CutTies

pytestmark = pytest.mark.filterwarnings("ignore::interage.models.ShortfallWarning")
measures = st.lists(interventions(), max_size=3).map(tuple)


def assert_same_people(world, **parameters):
    people = finished(world, **parameters).people()
    compiled = CompiledOutbreak(world, **parameters)
    for column in ("infected_on", "infected_by"):
        assert np.array_equal(people[column].fillna(-1), getattr(compiled, column))


@settings(max_examples=100)
@given(worlds, measures, seeds, seeds)
def test_the_engines_agree_person_by_person(world_and_parameters, measures, first, second):
    world, parameters = world_and_parameters
    given = {"interventions": measures, "network_seed": first, "outbreak_seed": second}
    assert_same_people(world, **parameters, **given)


@pytest.mark.parametrize("world", BOTH)
def test_the_engines_agree_at_full_size(world):
    assert_same_people(world, network_seed=1, outbreak_seed=1)


@given(worlds, measures, seeds)
def test_the_engines_give_equal_tables(world_and_parameters, measures, seed):
    world, parameters = world_and_parameters
    parameters = parameters | {"interventions": [(), measures]}
    assert_same_tables(*(run(world, parameters, seed=seed, engine=e) for e in ("mesa", "compiled")))


def test_the_compiled_engine_refuses_what_it_would_ignore():
    class Curfew(CutTies):
        pass

    class Slower(CountrySEIR):
        def step(self):
            super().step()

    class Grandchild(Slower):
        pass

    for world, name in ((Shielding, "person_class"), (Slower, "step"), (Grandchild, "step")):
        with pytest.raises(ValueError, match=f"cannot run.*{name}.*mesa"):
            run(world, engine="compiled")
    with pytest.raises(ValueError, match="cannot run your intervention Curfew"):
        run(parameters={"interventions": Curfew()}, engine="compiled")


def test_the_compiled_engine_runs_a_subclass_that_changes_nothing():
    class Renamed(CountrySEIR):
        """Only a name."""

    assert_same_tables(run(Renamed, engine="compiled"), run())


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 123456789012345678, 2**63 - 1])
def test_the_kernel_seeds_its_generator_as_python_does(seed):
    assert tuple(twister_state(seed)) == random.Random(seed).getstate()[1]


@given(st.integers(0, 2**63 - 1), st.integers(0, DRAWS - 1), st.integers(0, DRAWS))
def test_no_draw_below_the_chance_is_passed_over(seed, borderline, used):
    python, words = random.Random(seed), twister_state(seed)
    twist(words)
    draws = np.array([python.random() for _ in range(DRAWS)])
    chance = np.nextafter(draws[borderline], 1)
    places = np.full(DRAWS, DRAWS, np.uint64)
    list_low_draws(words, used, chance, np.zeros(FLAGS, np.uint8), places)
    low = {*np.flatnonzero(draws < chance + 1e-8), DRAWS - 1} - set(range(used))
    assert low >= set(places) - {DRAWS} >= {at for at in low if draws[at] < chance}


@pytest.mark.parametrize("transmission", [0, 0.002, 1])
def test_the_engines_agree_when_no_draw_or_every_draw_infects(transmission):
    measures = [CutTies(0.3, "random", start_day=2, end_day=40)]
    given = {"transmission": transmission, "infectious_days": 90, "interventions": measures}
    assert_same_people(CountrySEIR, population_size=200, network_seed=1, outbreak_seed=1, **given)
