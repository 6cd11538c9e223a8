"""The network picture, its charts and the animation."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from isolating import IsolatingModel, village_run
from PIL import Image, ImageColor

from interage.calibration import InputError
from interage.models import CountrySEIR, CutTies, TwoGenerationSIR
from interage.viz.figures import animation
from interage.viz.figures.live_charts import AgePicture, CurvePicture, attack_rates
from interage.viz.figures.live_frame import Frame
from interage.viz.figures.live_picture import Size
from interage.viz.figures.network_layout import by_age, by_generation, crosses_generations
from interage.viz.figures.network_picture import NetworkPicture

SIZE = Size(501, 333, 110)
SEEDS = {"network_seed": 1, "outbreak_seed": 1}


def frame_on(day, model):
    while model.running and model.day != day:
        model.step()
    return Frame.of(model)


def shows(image, colour):
    return (np.asarray(image) == ImageColor.getrgb(colour)).all(axis=2).sum() > 5


def test_a_frame_holds_todays_infections_and_leaves_the_graph_unbuilt():
    model = CountrySEIR(population_size=300, **SEEDS)
    frame = frame_on(12, model)
    today = {(a, b) for a, b, day in model.transmission_tree().edges(data="day") if day == 12}
    assert today
    assert set(map(tuple, frame.transmissions.tolist())) == today
    assert "G" not in vars(model.grid)
    model.step()
    assert frame.today("day") == 12


def test_cut_ties_leave_the_picture_until_they_are_restored():
    cut = CutTies(share=200 / 15000, start_day=2, end_day=2)
    model = TwoGenerationSIR(interventions=[cut], **SEEDS)
    picture, gaps = NetworkPicture(SIZE), []
    for day in (1, 2, 3):
        middle = np.asarray(picture.draw(frame_on(day, model)))[:250, SIZE.width // 2]
        gaps.append(bool((middle == 255).all()))
    assert gaps == [False, True, False]


def test_people_stand_at_their_age_whatever_their_order():
    ages = np.random.default_rng(0).integers(0, 100, 500)
    places = by_age(ages)
    assert (np.floor(places[:, 0]) == ages).all()
    assert len(np.unique(places, axis=0)) == len(ages)


def test_the_generations_stand_apart_with_level_bridges():
    network = TwoGenerationSIR(**SEEDS).network
    places = by_generation(network)
    assert ((places[:, 0] > 0) == network.elderly).all()
    ends = places[network.ties[crosses_generations(network, network.ties)]]
    assert np.allclose(ends[:, 0], ends[:, 1] * (-1, 1))


def test_the_age_bands_part_where_the_elderly_begin():
    model = CountrySEIR(**SEEDS)
    rates, people = attack_rates(frame_on(None, model)), model.people()
    for band, (first, last) in {0: (0, 15), 5: (56, 65), 6: (66, 75), 8: (86, 120)}.items():
        assert (
            rates[band] == people[people["age"].between(first, last)]["infected_on"].notna().mean()
        )


@pytest.mark.parametrize("kind", [NetworkPicture, CurvePicture, AgePicture])
def test_a_day_leaves_no_trace_on_the_next(kind):
    model = CountrySEIR(population_size=300, **SEEDS)
    picture = kind(SIZE)
    earlier = picture.draw(frame_on(12, model))
    later = frame_on(20, model)
    assert picture.draw(later) == kind(SIZE).draw(later) != earlier
    assert earlier.size == SIZE[:2]


@pytest.mark.parametrize("kind", [NetworkPicture, CurvePicture])
def test_a_users_state_is_drawn_in_a_colour_of_its_own(kind):
    frame = frame_on(None, IsolatingModel(**village_run()))
    assert len(set(frame.colours.values())) == len(frame.colours) == 5
    assert shows(kind(SIZE).draw(frame), frame.colours["isolated"])
    stock = frame_on(None, CountrySEIR(**village_run()))
    assert not shows(kind(SIZE).draw(stock), frame.colours["isolated"])


@pytest.mark.parametrize("trait", [{"age": 30}, {"generation": "young"}])
@pytest.mark.parametrize("size", [SIZE, Size(8, 8)])
def test_two_strangers_and_no_elderly_can_be_drawn(trait, size):
    graph = nx.Graph()
    graph.add_nodes_from(["Ada", ("a", 1)], **trait)
    frame = frame_on(1, TwoGenerationSIR(network=graph, **SEEDS))
    for kind in (NetworkPicture, CurvePicture, AgePicture):
        assert kind(size).draw(frame).size == size[:2]


def test_an_animation_has_every_day_to_the_end(tmp_path):
    model = IsolatingModel(**village_run())
    animation.save_animation(model, tmp_path / "run.gif")
    assert not model.running
    with Image.open(tmp_path / "run.gif") as gif:
        assert gif.n_frames == model.day + 1
        assert gif.convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_a_long_run_is_thinned_evenly_and_keeps_its_last_day():
    model = CountrySEIR(**village_run(), infectious_days=300)
    days = [frame.day for frame in animation._frames(model)]
    assert days == [*range(0, model.day, 4), model.day]


def test_a_failed_animation_leaves_the_old_file(tmp_path):
    class Failing(CountrySEIR):
        def step(self):
            raise KeyboardInterrupt

    path = tmp_path / "run.gif"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        animation.save_animation(Failing(**village_run()), path)
    with pytest.raises(InputError, match="Cannot write"):
        animation.save_animation(Failing(**village_run()), path / "below a file.gif")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_animation_does_without_solara():
    code = "import sys, interage.viz.figures.animation; sys.exit('solara' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
