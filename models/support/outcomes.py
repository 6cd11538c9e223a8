"""One outbreak's headline numbers, as they stand on any day."""

import math
from typing import Any

from ..interventions.measures import Measures
from ..plan import Plan

OUTCOMES = (
    "attack_rate",
    "attack_rate_elderly",
    "duration",
    "peak_day",
    "peak_infected",
    "ties_cut",
    "vaccines",
    "network_seed",
    "outbreak_seed",
)


class Outcomes:
    """Running totals. Attack rates include the index cases; the peak is the first, if tied."""

    def __init__(self, plan: Plan, measures: Measures) -> None:
        self._people = plan.network.size
        self._elderly = int(plan.network.elderly.sum())
        self._measures = measures
        self.network_seed = plan.seeds.network
        self.outbreak_seed = plan.seeds.outbreak
        self.infections = self.elderly_infections = 0
        self.duration = self.peak_day = self.peak_infected = 0

    @property
    def attack_rate(self) -> float:
        return self.infections / self._people

    @property
    def attack_rate_elderly(self) -> float:
        return self.elderly_infections / self._elderly if self._elderly else math.nan

    @property
    def ties_cut(self) -> int:
        return self._measures.ties_cut

    @property
    def vaccines(self) -> int:
        return self._measures.vaccines

    def count_infection(self, elderly: bool) -> None:
        self.infections += 1
        self.elderly_infections += elderly

    def count_day(self, day: int, infected: int) -> None:
        self.duration = day
        if infected > self.peak_infected:
            self.peak_day, self.peak_infected = day, infected

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in OUTCOMES}
