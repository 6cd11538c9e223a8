"""How many infections among the elderly each policy averts."""

from collections.abc import Mapping

import pandas as pd

from ..storage.results import Results
from .catalogue import POLICIES
from .estimates import by_network, estimate


def infections_averted(cases: Mapping[str, Results]) -> pd.DataFrame:
    """A row for each country and policy, against no policy on the same networks and seeds."""
    rows = []
    for country, results in cases.items():
        runs = results.runs
        elderly = results.model(0).network.elderly.sum()  # ages do not depend on the seed
        without = by_network(runs, "attack_rate_elderly", interventions="none")
        for policy in POLICIES:
            own = runs[runs["interventions"] == repr(policy)]
            averted = elderly * (without - by_network(own, "attack_rate_elderly"))
            rows.append(
                {
                    "country": country,
                    "policy": type(policy).__name__,
                    **policy.settings,
                    "ties_cut": own["ties_cut"].mean(),
                    "vaccines": own["vaccines"].mean(),
                    "infected_without": elderly * without.mean(),
                    **estimate(averted)._asdict(),
                }
            )
    return pd.DataFrame(rows)
