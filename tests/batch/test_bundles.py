from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from interage.batch.bundles import Stage, bundled
from interage.batch.experiment import Experiment
from interage.batch.running import Runner
from interage.batch.storage.results import gather


def sizes(groups, networks):
    return Experiment("countries", {"population_size": [*range(60, 60 + groups)]}, networks, 2, 0)


@given(st.integers(1, 7), st.integers(1, 5), st.integers(1, 8), st.sets(st.integers(0, 34)))
def test_every_unfinished_task_is_in_one_bundle_of_its_seed(groups, networks, most, finished):
    bundles = list(bundled(Stage("", sizes(groups, networks), finished), most))
    numbers = sorted(task.number for tasks in bundles for task in tasks)
    assert numbers == sorted(set(range(groups * networks)) - finished)
    assert all(len(tasks) <= most for tasks in bundles)
    assert all(len({task.network_seed for task in tasks}) == 1 for tasks in bundles)


def test_stages_that_overlap_in_the_workers_get_their_own_runs():
    experiments = [sizes(5, 3), Experiment("generations", {"ties": [300, 900]}, 2, 3, 7)]
    stages = [Stage("", experiment) for experiment in experiments]
    parts = list(Runner("compiled", jobs=2, progress=False).stream(stages, together=3))
    for place, experiment in enumerate(experiments):
        together = gather(experiment, (part[1:] for part in parts if part[0] == place))
        alone = Runner("compiled", jobs=1, progress=False).run(experiment)
        assert_frame_equal(together.by_day, alone.by_day)
        assert_frame_equal(together.runs, alone.runs)
