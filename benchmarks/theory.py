"""How well `predict` agrees with simulated outbreaks, how its time grows, and what a survey
loses by passing through its contact matrix."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from interage.batch import run_experiment
from interage.calibration import load_calibration, read_contact_matrix, surveyed_countries
from interage.calibration.mixing import save_matrix
from interage.models import CountrySEIR, TwoGenerationSIR, predict

GERMANY = {"degree": "DE", "age_mix": "DE"}
CASES = {
    **{code: (CountrySEIR, {"degree": code, "age_mix": code}) for code in surveyed_countries()},
    "IT, transmission 0.025": (CountrySEIR, {"transmission": 0.025}),
    "IT, transmission 0.1": (CountrySEIR, {"transmission": 0.1}),
    "IT, 100 index cases": (CountrySEIR, {"initial_cases": 100}),
    "DE, 8 infectious days": (CountrySEIR, GERMANY | {"infectious_days": 8}),
    "DE, transmission_sd 0.1": (CountrySEIR, GERMANY | {"transmission_sd": 0.1}),
    "generations, 100 bridges": (TwoGenerationSIR, {"intergenerational_ties": 100}),
    "generations, 1,500 bridges": (TwoGenerationSIR, {"intergenerational_ties": 1500}),
    "DE, clustering 0.35": (CountrySEIR, GERMANY | {"clustering": 0.35}),
}
METHODS = ("network", "age_matrix", "homogeneous")
SIZES = (1_500, 15_000, 150_000)


def agreement(world: type, parameters: dict[str, object]) -> pd.Series:
    """Means over 4 networks, each with the large ones among 250 outbreaks."""
    runs = run_experiment(
        world, parameters, networks=4, outbreaks=250, engine="compiled", jobs=1, progress=False
    ).runs
    rows = []
    for seed, large in runs[runs["attack_rate"] > 0.1].groupby("network_seed"):
        model = world(**parameters, network_seed=seed)
        simulated = large[["attack_rate", "attack_rate_elderly"]].mean()
        errors = {method: pd.Series(predict(model, method)) - simulated for method in METHODS}
        rows.append(pd.concat({"simulated": simulated, **errors}))
    return pd.concat(rows, axis=1).mean(axis=1).rename(lambda name: name.removeprefix("attack_"))


def cost(size: int) -> dict[str, float]:
    model = CountrySEIR(population_size=size, network_seed=1)
    times = []
    for _ in range(15 if size < 50_000 else 3):
        start = time.process_time()
        predict(model)
        times.append(1000 * (time.process_time() - start))
    return {"ties": len(model.network.ties), "ms": pd.Series(times).median()}


def through_matrix(code: str) -> pd.Series:
    """Predictions on 4 networks of 15,000 people, with their own ages and no duration factor."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "matrix.csv")
        save_matrix(load_calibration(code).contact_matrix(share_unknown=True), path)
        sources = {
            "survey": code,
            "matrix": read_contact_matrix(path, code),
            "Poisson": read_contact_matrix(path, code, dispersion=1000),
        }
    found = {}
    for name, source in sources.items():
        parameters = {"age_structure": code, "degree": source, "age_mix": source}
        rows = []
        for seed in range(4):
            model = CountrySEIR(
                **parameters, population_size=15_000, duration_factor=1, network_seed=seed
            )
            rows.append(predict(model) | {"degree": model.network.degrees.mean(), "r0": model.r0})
        found[name] = pd.DataFrame(rows).mean()
    return pd.concat(found).rename(lambda name: name.removeprefix("attack_"))


def main() -> None:
    print("Simulated attack rates, and each prediction less them")
    table = pd.DataFrame({name: agreement(*case) for name, case in CASES.items()}).T
    print(table.round(3).to_string())
    table = pd.DataFrame({size: cost(size) for size in SIZES}).T.rename_axis("people")
    table["times the row before"] = table["ms"] / table["ms"].shift()
    print(f"\n{table.round(1).to_string()}")
    table = pd.DataFrame({code: through_matrix(code) for code in surveyed_countries()}).T
    print(f"\nEach survey, and its own matrix\n{table.round(3).to_string()}")


if __name__ == "__main__":
    main()
