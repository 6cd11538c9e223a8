"""What the app was started with: the run that it opens on, and the countries on offer."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ...calibration import load_calibration, populated_countries, surveyed_countries
from ...calibration.countries import country_code, country_name
from ...inputs.errors import InputError
from ...models import WORLDS, CountrySEIR, EpidemicModel, Parameter
from .lessons import CONTRASTS, Contrast
from .recipe import OPENING_SEEDS, Recipe


class Launch:
    """Shared by every tab, and never changed by one.

    Attributes:
        worlds: a recipe for each world's page, by its path.
        opening: the path of the world that is shown first.
        compared: the two recipes that the comparison starts with.
    """

    def __init__(
        self,
        model_class: type[EpidemicModel] | None = None,
        parameters: Mapping[str, Any] | None = None,
        calibrations: Iterable[str | os.PathLike[str]] = (),
    ) -> None:
        stock = model_class is None and not parameters
        model_class = model_class or CountrySEIR
        if not (isinstance(model_class, type) and issubclass(model_class, EpidemicModel)):
            raise InputError(
                f"model_class is {model_class!r}, but must be a class: "
                "CountrySEIR, TwoGenerationSIR or a subclass of one."
            )
        arguments = dict(parameters or {})
        if arguments.get("rng") is None and not arguments.keys() & OPENING_SEEDS:
            arguments |= OPENING_SEEDS
        self.opening = next((k for k, v in WORLDS.items() if issubclass(model_class, v)), "model")
        self.worlds = {path: Recipe(world) for path, world in WORLDS.items()}
        self.worlds[self.opening] = Recipe(model_class, arguments)
        own_twice = [self.worlds[self.opening]] * 2
        self.compared = self.recipes_for(CONTRASTS[0], OPENING_SEEDS) if stock else own_twice
        self._own: dict[str, list[tuple[str, Any]]] = {"survey": [], "population": []}
        for file in calibrations:
            self._offer(os.fspath(file), load_calibration(file).name, "survey", "population")
        for name, parameter in model_class.parameters.items():
            if parameter.kind in self._own and name in arguments and not _code(arguments[name]):
                self._offer(arguments[name], parameter.load(arguments[name]).name, parameter.kind)

    def recipes_for(self, contrast: Contrast, seeds: Mapping[str, Any]) -> list[Recipe]:
        """The two sides of one of the papers' contrasts."""
        model_class = self.worlds[contrast.path].model_class
        return [Recipe(model_class, {**side, **seeds}) for side in contrast.worlds.values()]

    def choices(self, parameter: Parameter) -> list[tuple[str, Any]]:
        """The labels and values in a parameter's box, if it has one. No other file can be named."""
        if parameter.kind == "choice":
            return [(choice.replace("_", " "), choice) for choice in parameter.choices]
        if parameter.kind == "flag":
            return [("no", False), ("yes", True)]
        if parameter.kind not in self._own:
            return []
        codes = surveyed_countries() if parameter.kind == "survey" else populated_countries()
        return [*self._own[parameter.kind], *sorted((country_name(code), code) for code in codes)]

    def position(self, parameter: Parameter, value: Any) -> int | None:
        """Where a value stands among a parameter's choices, however its country is spelt."""
        values = [value for _, value in self.choices(parameter)]
        spellings = (value, _code(value))
        return next((values.index(one) for one in spellings if one in values), None)

    def _offer(self, value: Any, name: str, *kinds: str) -> None:
        origin = Path(value).name if isinstance(value, str | os.PathLike) else "your own"
        for kind in kinds:
            if value not in [offered for _, offered in self._own[kind]]:
                self._own[kind].append((f"{name} ({origin})", value))


def _code(value: object) -> str | None:
    return country_code(value) if isinstance(value, str) else None
