"""Countries by the names that other lists give them."""

import subprocess
import sys

import pytest

from interage.calibration.countries import country_code

pytestmark = pytest.mark.filterwarnings("ignore:.*is read as .* and over")


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("HK", ["Hong Kong SAR, China", "Hong Kong SAR China", "hkg"]),
        ("KR", ["Korea, Rep.", "South Korea"]),
        ("KP", ["Korea, Dem. People's Rep.", "Korea, Dem. People’s Rep."]),
        ("CD", ["Congo, Dem. Rep.", "Congo - Kinshasa"]),
        ("CG", ["Congo, Rep.", "Congo - Brazzaville"]),
        ("EG", ["Egypt, Arab Rep."]),
        ("FM", ["Micronesia, Fed. Sts."]),
        ("GM", ["Gambia, The"]),
        ("VC", ["St. Vincent & Grenadines", "St Vincent and the Grenadines"]),
        ("VI", ["Virgin Islands (U.S.)", "U.S. Virgin Islands"]),
        (None, ["Korea", "Virgin Islands", "./uk", "Republic", ""]),
    ],
)
def test_names_of_countries(code, names):
    assert {country_code(name) for name in names} == {code}


def test_a_plain_code_or_name_does_not_load_the_iso_list():
    script = (
        "import sys; from interage.calibration import load_calibration as load\n"
        "load('IT'), load('de'), load('Poland'); sys.exit('pycountry' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
