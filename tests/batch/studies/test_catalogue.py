import pytest

from interage.batch.studies.reproduction import plan_studies


def test_the_paper_scale_has_the_papers_own_counts():
    planned = plan_studies([], "paper", 0)
    assert planned["countries"][""].runs == 9 * 50 * 50
    assert planned["age-structures"][""].runs == 27 * 50 * 50
    assert planned["clustering"]["IT"].runs == planned["clustering"]["DE"].runs == 7 * 25 * 50
    assert planned["generations"][""].runs == 99_000


def test_an_unknown_study_names_the_nearest():
    with pytest.raises(ValueError, match="Did you mean 'clustering'"):
        plan_studies(["clusters"], "quick", 0)
