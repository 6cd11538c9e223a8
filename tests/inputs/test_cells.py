import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interage.inputs.errors import InputError
from interage.inputs.tables.cells import age_range, is_age, typed_number
from interage.inputs.tables.table import id_parser


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["5-9", "5–9", "05 to 09", "5-9y olds", "Y5-9", "[5,10)", "(4,9]", "5_9"], (5, 9)),
        (["De 5 a 9 años", "5 à 9 ans", "5 bis unter 10 Jahre", "Aged 5 to 9 years"], (5, 9)),
        (["5-9y", "5-9-year-olds", "5~9歳", "5-9 år", "60-119 months"], (5, 9)),
        (["85+", "85 and over", "85 years or older", "Y_GE85", ">84", "≥ 85"], (85, 120)),
        (["85 e più", "85 y más años", "85 jaar of ouder", "85歳以上", "85+y"], (85, 120)),
        (["<5", "Under 5", "Y_LT5", "4 and under", "<=4", "6mo-4y", "3 weeks to 4 years"], (0, 4)),
        (["1", "1.9", "1,0", "18 months", "1.0E+00", "1 year", "1y 6m", "1-Jährige"], (1, 1)),
        (["<6mo", "6-11mo", "6-11 mths", "3 wks", "10 days", "<12m", "Moins d'1 an"], (0, 0)),
    ],
)
def test_ages_as_text(texts, expected):
    assert [age_range(text) for text in texts] == [expected] * len(texts)


@pytest.mark.parametrize("text", ["m5", "2020", "05-Sep", "5-May", "months", "", "1e400", "-1"])
def test_what_is_no_age(text):
    assert not is_age(text)


@pytest.mark.parametrize(
    ("text", "whole", "expected"),
    [
        ("1,500", True, 1500),
        ("1\u202f500", True, 1500),
        ("1'500", False, 1500),
        ("1.500.000", True, 1_500_000),
        ("10.0", True, 10),
        ("1.500", False, 1.5),
        ("0,050", False, 0.05),
        ("1.234,5", False, 1234.5),
        ("−1,234.5", False, -1234.5),
        ("0,7 %", False, 0.007),
        ("1e-3", False, 0.001),
        (str(2**64 - 1), True, 2**64 - 1),
    ],
)
def test_a_typed_number(text, whole, expected):
    assert typed_number(text, whole=whole) == expected


@pytest.mark.parametrize(
    ("text", "whole", "remedy"),
    [("10.000", True, "10000 or 10"), ("1.500", True, "1500"), ("1,500", False, "1500 or 1.5")],
)
def test_a_number_with_two_readings_is_refused(text, whole, remedy):
    with pytest.raises(InputError, match=f"{text} may .* Write {remedy}.$"):
        typed_number(text, whole=whole)


@pytest.mark.parametrize("text", ["", "%", "5%%", "1,2,3", "1.2.3", "1,500,5", "1 5", "ten"])
def test_what_is_no_number(text):
    assert math.isnan(typed_number(text))


@given(number=st.integers(0, 10**12), mark=st.sampled_from(["", ",", " ", "'", "_"]))
def test_a_count_survives_any_grouping(number, mark):
    assert typed_number(f"{number:,}".replace(",", mark), whole=True) == number


def test_padded_ids_are_apart_only_where_one_list_has_both():
    parse = id_parser([pd.Series(["007", "7", "008", "1", "1.000"]), pd.Series(["007", "8"])])
    texts = ["007", "7", "7.0", "008", "8", "1", "1.000"]
    assert list(map(parse, texts)) == ["007", "7", "7", "8", "8", "1", "1.000"]
