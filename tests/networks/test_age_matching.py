import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interage.networks import age_matching, country_network


@given(st.floats(0.1, 2), st.integers(2, 200), st.integers(0, 1000))
def test_screening_by_distance_changes_no_network(power, size, seed):
    settings = {"population_size": size, "age_distance_power": power, "seed": seed}
    screened = country_network(**settings)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(age_matching, "_reach", lambda power: np.full(256, 512, np.int16))
        assert np.array_equal(country_network(**settings).ties, screened.ties)
