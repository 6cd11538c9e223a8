from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from worlds import BOTH, SMALL, chain, days, finished, interventions, small

from interage.models import (
    CountrySEIR,
    CutTies,
    Intervention,
    ReduceTransmission,
    ShortfallWarning,
    TwoGenerationSIR,
    Vaccinate,
)
from interage.models.interventions.notation import describe_interventions, parse_interventions

any_shortfall = pytest.mark.filterwarnings("ignore::interage.models.ShortfallWarning")


def cut_ties(model):
    model.step()
    met = model.grid.contacts
    return np.array([(a, b) for a, b in model.network.ties if model.population[b] not in met[a]])


@pytest.mark.parametrize("world", BOTH)
@pytest.mark.parametrize("idle", [CutTies(0), ReduceTransmission(1), Vaccinate(0)])
@pytest.mark.parametrize("others", [[], [CutTies(0.2, "random", start_day=3)]])
def test_share_0_or_factor_1_changes_nothing(world, idle, others):
    with_idle = small(world, interventions=[idle, *others])
    assert with_idle.people().equals(small(world, interventions=others).people())


@pytest.mark.parametrize("world", BOTH)
def test_cutting_every_tie_between_generations_spares_the_elderly(world):
    with pytest.warns(ShortfallWarning) as caught:
        model = small(world, interventions=[CutTies(share=1)])
    between = (model.network.elderly[model.network.ties].sum(axis=1) == 1).sum()
    assert f"All {between} were taken" in str(caught[0].message)
    assert model.summary()["ties_cut"] == between
    assert model.summary()["attack_rate_elderly"] == 0 < 0.3 < model.summary()["attack_rate"]
    assert small(world).summary()["attack_rate_elderly"] > 0  # on the same, shared network


@any_shortfall
@given(interventions())
def test_days_before_the_start_are_untouched_and_mid_run_is_the_same(intervention):
    start = intervention.start_day
    planned = small(CountrySEIR, interventions=[intervention])
    assert days(planned)[:start].equals(days(small(CountrySEIR))[:start])

    model = CountrySEIR(**SMALL[CountrySEIR], network_seed=1, outbreak_seed=2)
    for _ in range(start - 1):
        model.step()
    model.measures.add(intervention)
    model.run_model()
    assert model.people().equals(planned.people())


@pytest.mark.parametrize("target", CutTies.parameters["target"].choices)
def test_each_target_loses_the_same_number_of_its_own_ties(target):
    model = CountrySEIR(degree="DE", interventions=CutTies(0.02, target), rng=1)
    network, cut = model.network, cut_ties(model)
    assert len(cut) == model.summary()["ties_cut"] == round(0.02 * len(network.ties))
    elderly_ends = set(network.elderly[cut].sum(axis=1))
    if target == "hubs":
        busiest = np.sort(network.degrees[network.ties].max(axis=1))[-len(cut) :]
        assert (np.sort(network.degrees[cut].max(axis=1)) == busiest).all()
    else:
        assert elderly_ends == {"intergenerational": {1}, "among_elderly": {2}}.get(
            target, {0, 1, 2}
        )


@pytest.mark.parametrize("target", Vaccinate.parameters["target"].choices)
def test_the_vaccinated_are_the_target_and_are_never_infected(target):
    model = small(CountrySEIR, interventions=[Vaccinate(0.1, target)])
    people = model.people()
    vaccinated = people[people["state"] == "vaccinated"]
    assert model.summary()["vaccines"] == 20 >= len(vaccinated) >= 15  # index cases waste a dose
    assert vaccinated["infected_on"].isna().all()
    assert (vaccinated["age"] > 65).all() == (target == "elderly")
    assert (vaccinated["degree"] >= people["degree"].nlargest(20).min()).all() == (target == "hubs")


@pytest.mark.parametrize(
    ("blocks", "day"),
    [
        ([CutTies(1, end_day=3)], 4),
        ([ReduceTransmission(0, end_day=3)], 4),
        ([CutTies(1, end_day=3), CutTies(1, "random", start_day=2, end_day=5)], 6),
        ([ReduceTransmission(0, end_day=3), ReduceTransmission(0, end_day=6)], 7),
    ],
)
def test_an_intervention_holds_through_its_end_day(blocks, day):
    model = finished(TwoGenerationSIR, network=chain(30, 70), transmission=1, interventions=blocks)
    assert model.people()["infected_on"].tolist() == [0, day]


def test_a_factor_is_the_same_as_a_lower_probability():
    halved = small(TwoGenerationSIR, transmission=0.04, interventions=ReduceTransmission(0.5))
    assert halved.people().equals(small(TwoGenerationSIR, transmission=0.02).people())


def test_a_users_own_intervention_gets_its_days_and_its_own_copy():
    @dataclass
    class Diary(Intervention):
        def start(self, model):
            self.entries = [("start", model.day)]

        def step(self, model):
            self.rng.random()
            self.entries.append(("step", model.day))

        def end(self, model):
            self.entries.append(("end", model.day))

    diary = Diary(start_day=2, end_day=3)
    model = small(CountrySEIR, interventions=[diary])
    assert model.measures.interventions[0].entries == [
        ("start", 2),
        ("step", 2),
        ("step", 3),
        ("end", 4),
    ]
    assert not hasattr(diary, "entries")
    assert model.people().equals(small(CountrySEIR).people())


@given(interventions(), interventions())
def test_the_notation_reads_back(first, second):
    assert parse_interventions(describe_interventions([first, second])) == (first, second)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: CutTies(share=2), "share is 2.*0 to 1"),
        (lambda: CutTies(target="old"), "target is 'old'.*among_elderly"),
        (lambda: CutTies(start_day=5, end_day=4), "end_day is 4"),
        (lambda: Vaccinate(end_day=4), "no end_day"),
        (lambda: small(CountrySEIR).measures.add(CutTies()), "start_day is 1, but day"),
        (lambda: parse_interventions("CutTie(share=0.1)"), "Did you mean 'CutTies'"),
        (lambda: parse_interventions("CutTies(shar=0.1)"), "Did you mean 'share'"),
        (lambda: parse_interventions("CutTies(share=print(1))"), "Cannot read"),
    ],
)
def test_bad_interventions_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
