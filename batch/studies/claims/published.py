"""The papers' own numbers. They are only ever shown beside ours; no model reads them."""

import pandas as pd

SAGE = (
    "Sage L, Albertini M, Scherer S (2021). The spreading of SARS-CoV-2: Interage contacts and "
    "networks degree distribution. PLoS ONE 16(8): e0256036. doi:10.1371/journal.pone.0256036"
)
ALBERTINI = (
    "Albertini M, Sage L, Scherer S (2020). Intergenerational contacts and Covid-19 spread: "
    "Omnipresent grannies or bowling together?"
)

TABLE_1 = pd.DataFrame(
    [(19.74, 0.33, 144, 838), (11.74, 0.36, 147, 1006), (7.97, 0.37, 166, 1286)],
    index=pd.Index(["IT", "GB", "DE"], name="country"),
    columns=["mean_degree", "assortativity", "mean_duration", "respondents_in_age_mix"],
)

TABLE_2 = pd.DataFrame(
    [
        ("DE", "DE", 10.74, 6.00, 7.73, 7.13, 0.44, 0.02, 3.56),
        ("GB", "GB", 16.13, 7.74, 10.51, 7.16, 0.47, 0.02, 3.36),
        ("IT", "IT", 13.16, 5.98, 16.87, 11.84, 0.40, 0.04, 2.92),
        ("DE", "GB", 11.69, 5.46, 10.58, 7.14, 0.46, 0.02, 3.36),
        ("DE", "IT", 10.31, 5.02, 16.88, 11.86, 0.45, 0.03, 2.93),
        ("GB", "DE", 15.16, 7.58, 7.72, 7.08, 0.45, 0.02, 3.56),
        ("GB", "IT", 14.82, 7.14, 16.81, 11.79, 0.44, 0.03, 2.91),
        ("IT", "DE", 13.99, 6.78, 7.71, 7.06, 0.39, 0.02, 3.57),
        ("IT", "GB", 15.40, 6.76, 10.53, 7.14, 0.41, 0.02, 3.36),
    ],
    columns=[
        "age_mix",
        "degree",
        "mean_age_distance",
        "median_age_distance",
        "mean_degree",
        "degree_sd",
        "assortativity",
        "clustering",
        "mean_path_length",
    ],
).set_index(["age_mix", "degree"])
