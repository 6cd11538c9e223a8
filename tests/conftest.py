import os
from pathlib import Path

import pytest
from hypothesis import settings

# No deadline, since the first example may wait for Numba to compile.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def raw_data():
    """The folder of raw surveys and age tables, which the repository does not hold."""
    folder = os.environ.get("INTERAGE_TEST_DATA")
    if not folder:
        pytest.skip("needs the raw surveys: set INTERAGE_TEST_DATA (see docs/contributing.md)")
    return Path(folder)
