import pytest
from worlds import Shielding, chain, days, finished

from interage.agents import Person, State
from interage.models import CountrySEIR, TwoGenerationSIR

CERTAIN = {"transmission": 1, "initial_cases": 1}
LETTERS = {state: state[0].upper() for state in State}


def course(model):
    """Everyone's state at the end of each day."""
    seen = []
    while True:
        seen.append("".join(LETTERS[person.state] for person in model.population))
        if not model.running:
            return seen
        model.step()


def test_a_chain_of_three_day_by_day():
    # Only the 30-year-old can be the index case. They try on days 1-4 and succeed on day 1.
    # The second is exposed on days 1-4, tries on days 6-9, and so infects the third on day 6.
    model = CountrySEIR(network=chain(30, 70, 10), transmission_sd=0, **CERTAIN)
    assert course(model) == [
        "ISS",  # day 0
        *["IES"] * 3,
        "RES",  # day 4
        "RIS",
        *["RIE"] * 3,  # days 6-8
        "RRE",
        *["RRI"] * 4,  # days 10-13
        "RRR",
    ]
    assert model.people()["infected_on"].tolist() == [0, 1, 6]
    assert model.people()["infected_by"].tolist()[1:] == [0, 1]
    outcomes = [model.summary()[key] for key in ("duration", "peak_day", "peak_infected")]
    assert outcomes == [14, 1, 2]
    assert days(model)["exposed"].tolist() == [0, 1, 1, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0, 0, 0]
    assert days(model)["attack_rate_elderly"].tolist() == [0] + [1] * 14


def test_a_chain_of_three_without_exposure():
    model = TwoGenerationSIR(network=chain(30, 70, 70), infectious_days=2, **CERTAIN)
    assert course(model) == ["ISS", "IIS", "RII", "RRI", "RRR"]


def test_a_subclass_changes_behaviour():
    summary = finished(Shielding, population_size=300, rng=1).summary()
    assert summary["attack_rate_elderly"] == 0 < 0.5 < summary["attack_rate"]


def test_only_the_infected_take_steps():
    stepped = []

    class Watched(Person):
        def step(self):
            stepped.append(self.state)
            super().step()

    class Model(CountrySEIR):
        person_class = Watched

    table = days(finished(Model, population_size=200, rng=1))
    assert stepped.count(State.EXPOSED) == table["exposed"].sum()
    assert len(stepped) == table["exposed"].sum() + table["infectious"].sum()


def test_a_new_state_gets_its_own_column():
    class Convalescent(Person):
        states = (*Person.states, "resting")
        active_states = (*Person.active_states, "resting")

        def progress(self):
            if self.state == State.INFECTIOUS:
                self.become("resting", days=3)
            else:
                super().progress()

    class Model(TwoGenerationSIR):
        person_class = Convalescent

    model = finished(Model, network=chain(30, 70), transmission=0, infectious_days=2)
    assert days(model)["resting"].tolist() == [0, 0, 1, 1, 1, 0]


def test_setting_the_state_keeps_the_counts_and_an_unknown_one_is_refused():
    model = CountrySEIR(network=chain(30, 70), transmission_sd=0, **CERTAIN)
    model.population[1].state = "recovered"
    assert model.population[1].state is State.RECOVERED
    model.run_model()
    assert (days(model)["recovered"].iloc[-1], model.summary()["attack_rate"]) == (2, 0.5)
    with pytest.raises(ValueError, match="'dead' is not a known state"):
        model.population[0].become("dead")
