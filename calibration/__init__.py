"""Contact surveys and age tables, and the figures that the network generator draws from them."""

from .ages import AgeStructure
from .calibrated import Calibration
from .countries import populated_countries, surveyed_countries
from .errors import InputError
from .loading import Country, load_age_structure, load_calibration

__all__ = [
    "AgeStructure",
    "Calibration",
    "Country",
    "InputError",
    "load_age_structure",
    "load_calibration",
    "populated_countries",
    "surveyed_countries",
]
