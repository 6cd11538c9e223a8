"""What either engine keeps of an outbreak."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...networks import ContactNetwork


@dataclass(frozen=True)
class Record:
    """`by_age` and `by_day` hold columns, and are read only if the task is detailed."""

    network: ContactNetwork
    summary: Mapping[str, Any]
    by_age: Mapping[str, Any] = field(default_factory=dict)
    by_day: Mapping[str, Any] = field(default_factory=dict)
    finished: float = field(default_factory=time.process_time)


def count_by_age(people: ContactNetwork, infected: Any) -> dict[str, Any]:
    """`infected` picks, from these people, those who have ever been infected."""
    groups, group_of = people.age_groups
    return {
        "age_group": np.array(groups, object),
        "people": np.bincount(group_of, minlength=len(groups)),
        "infected": np.bincount(group_of[infected], minlength=len(groups)),
    }
