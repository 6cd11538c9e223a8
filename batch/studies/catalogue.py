"""Every study that `interage reproduce` runs. Values marked "ours" are not in the papers' texts."""

from ...calibration import surveyed_countries
from ...models import CutTies, Vaccinate
from .explain import swaps_between
from .study import Scale, Study

THREE = ["IT", "GB", "DE"]
START_DAYS = (1, 15, 30)
# Under 3% of Italy's ties join two elderly people, and under 15% join the generations.
CUTS = {
    0.025: ("intergenerational", "among_elderly", "random", "hubs"),
    0.125: ("intergenerational", "random", "hubs"),
}
POLICIES = [
    *(
        CutTies(share, target, start_day=day)
        for share, targets in CUTS.items()
        for target in targets
        for day in START_DAYS
    ),
    *(
        Vaccinate(0.1, target, start_day=day)
        for target in ("elderly", "random", "hubs")
        for day in START_DAYS
    ),
]

_STUDIES = (
    Study(
        "countries",
        "countries",
        {"degree": THREE, "age_mix": THREE},
        paper=Scale(networks=50, outbreaks=50),
        quick=Scale(networks=12, outbreaks=8),
        detailed=True,
    ),
    Study(
        "age-structures",
        "countries",
        {"age_structure": THREE, "degree": THREE, "age_mix": THREE},
        paper=Scale(networks=50, outbreaks=50),
        quick=Scale(networks=6, outbreaks=4),
    ),
    Study(
        "clustering",
        "countries",
        {"clustering": [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35]},
        cases={
            "IT": {"degree": "IT", "age_mix": "IT", "assortativity": 0.40},
            "DE": {"degree": "DE", "age_mix": "DE", "assortativity": 0.44},
            # The paper calls 0.35 the most that German degrees allow.
            "beyond": {"degree": "DE", "age_mix": "DE", "assortativity": 0.44, "clustering": 0.4},
        },
        paper=Scale(networks=25, outbreaks=50),
        quick=Scale(networks=8, outbreaks=6),
    ),
    Study(
        "assortativity",
        "countries",
        {  # ours; Table 2's networks lie between 0.39 and 0.47
            "degree": THREE,
            "clustering": [0.05, 0.15, 0.25, 0.35],
            "assortativity": [0.0, 0.2, 0.39, 0.47, 0.6, 0.8],
        },
        paper=Scale(networks=25, outbreaks=50),
        quick=Scale(6, 4, {"degree": ["IT", "DE"], "clustering": [0.05, 0.35]}),
    ),
    Study(
        "transmission",
        "countries",
        {  # ours
            "degree": ["IT", "DE"],
            "age_mix": ["IT", "DE"],
            "transmission": [0.001, 0.005, 0.01, 0.015, 0.02, 0.03, 0.05, 0.075, 0.1],
        },
        paper=Scale(networks=50, outbreaks=50),
        quick=Scale(networks=6, outbreaks=4),
    ),
    Study(
        "generations",
        "generations",
        {
            "elderly_tie_share": [step / 20 for step in range(11)],
            "intergenerational_ties": [
                *range(1, 100),
                *range(100, 501, 10),
                *range(600, 1501, 100),
            ],
        },
        paper=Scale(networks=4, outbreaks=15),
        quick=Scale(
            networks=4,
            outbreaks=5,
            parameters={
                "elderly_tie_share": [0.0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5],
                "intergenerational_ties": [1, 3, 10, 20, 100, 500, 1500],
            },
        ),
    ),
    Study(
        "explain",
        "countries",
        {},
        cases={code: swaps_between("IT", code) for code in surveyed_countries() if code != "IT"},
        paper=Scale(networks=25, outbreaks=20),
        quick=Scale(networks=5, outbreaks=2),
    ),
    Study(
        "policies",
        "countries",
        {"interventions": [None, *POLICIES]},
        cases={code: {"degree": code, "age_mix": code} for code in THREE},
        paper=Scale(networks=25, outbreaks=20),
        quick=Scale(networks=5, outbreaks=4),
    ),
)
STUDIES = {study.name: study for study in _STUDIES}
