"""Whatever stands in for the agents must refuse a model whose agents would behave otherwise."""

from ..agents import Person
from ..inputs.errors import InputError
from .country import CountrySEIR
from .epidemic import EpidemicModel
from .generations import TwoGenerationSIR

_OURS = {*CountrySEIR.__mro__, *TwoGenerationSIR.__mro__}


class _Unchanged(CountrySEIR):
    """Holds what Python and Mesa put in any subclass."""


def require_unchanged(world: type[EpidemicModel], who: str, remedy: str) -> None:
    """Refuse a subclass that defines anything. `who` begins the message, as "predict"."""
    for kind in world.__mro__:
        changed = sorted(set(vars(kind)) - set(vars(_Unchanged)))
        if changed and kind not in _OURS:
            raise InputError(
                f"{who} cannot run {kind.__name__}, which defines {', '.join(changed)}. {remedy}"
            )
    if world.person_class is not Person:
        raise InputError(f"{who} cannot run your person_class. {remedy}")
