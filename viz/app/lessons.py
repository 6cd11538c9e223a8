"""What the pages say and offer: their few lines, the papers' contrasts, the interventions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...models import CutTies, Intervention, ReduceTransmission, Vaccinate


class Lesson(NamedTuple):
    """A page's name, and the few lines at its foot."""

    title: str
    what: str
    notice: str
    attempt: str


class Contrast(NamedTuple):
    """What one click sets side by side: a world's path, and a name and arguments for each side."""

    title: str
    path: str
    worlds: Mapping[str, Mapping[str, Any]]


_BY_AGE = "Each dot is a person, placed by age and sized by their number of contacts."

LESSONS = {
    "countries": Lesson(
        "Countries",
        f"An outbreak on a network built from contact surveys (Sage et al. 2021). {_BY_AGE}",
        "Large dots fall ill first. The elderly have fewer contacts, so the disease reaches "
        "them later, and misses more of them.",
        "Set the age mix to Germany and play. Put it back, and set the degree to Germany. "
        "Which protects the elderly?",
    ),
    "generations": Lesson(
        "Two generations",
        "The young and the elderly, joined by a few bridges (Albertini et al. 2020). "
        "The outbreak starts among the young.",
        "The bridges bring only the first cases. What follows depends on the ties "
        "that the elderly have with each other.",
        "Lower the elderly tie share to 0.1. Can any number of intergenerational ties bring "
        "the elderly’s outbreak back?",
    ),
    "model": Lesson(
        "Your model",
        "An outbreak in your own world. Each dot is a person, sized by their number of contacts.",
        "The lines are today’s infections. The dark ones cross between the generations.",
        "Change a parameter and keep the seeds, to see what that change alone does.",
    ),
    "compare": Lesson(
        "Compare",
        "Two worlds that step together on the same seeds. They differ only in what is highlighted.",
        "Whom people meet moves the elderly’s attack rate a little. How many they meet moves "
        "it much more.",
        "One run is one draw: press New seeds a few times before you believe a gap. "
        "Then give B an intervention.",
    ),
}

CONTRASTS = (
    Contrast(
        "Italy with German age mix",
        "countries",
        {"Italy": {}, "Italy with German age mix": {"age_mix": "DE"}},
    ),
    Contrast(
        "Italy with German degrees",
        "countries",
        {"Italy": {}, "Italy with German degrees": {"degree": "DE"}},
    ),
    Contrast(
        "Omnipresent grannies or bowling together",
        "generations",
        {
            "Omnipresent grannies": {"elderly_tie_share": 0.0, "intergenerational_ties": 1500},
            "Bowling together": {"elderly_tie_share": 0.25, "intergenerational_ties": 200},
        },
    ),
)

INTERVENTION_TITLES: dict[type[Intervention], str] = {
    CutTies: "Cut ties",
    ReduceTransmission: "Reduce transmission",
    Vaccinate: "Vaccinate",
}
