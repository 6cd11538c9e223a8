"""What one page of one browser tab is running: a world, or two that step together."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from ...inputs.errors import InputError
from ...models import EpidemicModel, Intervention, ShortfallWarning
from ...models.parameters import SEEDS
from ..figures.live_frame import Frame
from .recipe import Recipe

WORLD_NAMES = ("A", "B")

# Each tab and each download has a thread. One lock serves them all, because catching warnings
# changes the whole process.
_LOCK = threading.RLock()


class Session:
    """The models, and the recipes that repeat them. A refused change leaves both as they were.

    Attributes:
        frames: each world's latest day.
        starts: how many times the worlds have been built.
        error: why the last change was refused, or "".
        warnings: what the models have warned of since day 0.
    """

    recipes: list[Recipe]
    frames: list[Frame]
    warnings: list[str]
    _models: list[EpidemicModel]

    def __init__(self, *recipes: Recipe) -> None:
        self.starts = 0
        self.error = ""
        self._start(recipes)

    @property
    def day(self) -> int:
        return max(frame.day for frame in self.frames)

    @property
    def seeds(self) -> dict[str, int]:
        return {name: self.value(0, name) for name in SEEDS}

    @property
    def running(self) -> bool:
        return not self._broken and any(frame.running for frame in self.frames)

    def step(self) -> None:
        """Run one day in every world."""
        with self._reporting():
            if self.running:
                self._broken = True  # stays so if a subclass raises halfway through the day
                for model in self._models:
                    model.step()
                self.frames = [Frame.of(model) for model in self._models]
                self._broken = False

    def restart(self, *recipes: Recipe) -> None:
        """Go back to day 0, with other recipes if any are given."""
        with self._reporting():
            self._start(recipes or self.recipes)

    def draw_seeds(self) -> None:
        """Go back to day 0 with new seeds."""
        self.restart(*(recipe.changed(**dict.fromkeys(SEEDS)) for recipe in self.recipes))

    def value(self, world: int, name: str) -> Any:
        """A parameter's value in one world."""
        return self._models[world].settings.get(name, self.recipes[world].arguments.get(name))

    def set(self, world: int, name: str, value: Any) -> None:
        """Change a parameter. Where the second world agreed with the first, it follows."""
        with self._reporting():
            checked = self.recipes[world].model_class.parameters[name].check(value)
            before = self.value(world, name)
            self._start(
                [
                    recipe.changed(**{name: checked})
                    if other >= world and self.value(other, name) == before
                    else recipe
                    for other, recipe in enumerate(self.recipes)
                ]
            )

    def intervene(self, world: int, kind: type[Intervention], **settings: Any) -> None:
        """Add an intervention, from tomorrow unless told. One in the past restarts the run."""
        with self._reporting():
            tomorrow = self.day + 1 if self.running else 1
            added = kind(**settings | {"start_day": settings.get("start_day") or tomorrow})
            recipes = self._with_interventions(world, *self.recipes[world].interventions, added)
            if added.start_day <= self.day:
                self._start(recipes)
            else:
                self._models[world].measures.add(added)
                self.recipes, self.error = recipes, ""

    def withdraw(self, world: int, intervention: Intervention) -> None:
        """Restart without one of a world's interventions."""
        kept = (one for one in self.recipes[world].interventions if one is not intervention)
        self.restart(*self._with_interventions(world, *kept))

    def days(self) -> pd.DataFrame:
        """A row a day so far."""
        return _stacked([pd.DataFrame(frame.history) for frame in self.frames])

    def people(self) -> pd.DataFrame:
        """A row a person."""
        with _LOCK:
            return _stacked([model.people().reset_index() for model in self._models])

    def _with_interventions(self, world: int, *interventions: Intervention) -> list[Recipe]:
        recipes = list(self.recipes)
        recipes[world] = recipes[world].changed(interventions=interventions)
        return recipes

    def _start(self, recipes: Sequence[Recipe]) -> None:
        first = recipes[0].build()
        seeds = {name: first.settings[name] for name in SEEDS}
        recipes = [recipe.seeded(seeds) for recipe in recipes]
        models = [first, *(recipe.build() for recipe in recipes[1:])]
        self.frames = [Frame.of(model) for model in models]
        self.recipes, self._models, self._broken = recipes, models, False
        self.warnings, self.error = [], ""
        self.starts += 1

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        with _LOCK, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ShortfallWarning)
            try:
                yield
            except InputError as error:
                self.error = str(error)
            messages = [*self.warnings, *(str(warning.message) for warning in caught)]
            self.warnings = list(dict.fromkeys(messages))


def _stacked(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    if len(tables) == 1:
        return tables[0]
    return pd.concat(tables, keys=WORLD_NAMES, names=["world"]).reset_index("world")
