"""Build, tune, measure, import and export contact networks. No disease, and no Mesa."""

from .country import country_network
from .files.reading import as_network
from .files.writing import write_network
from .generations import two_generation_network
from .network import ContactNetwork

__all__ = [
    "ContactNetwork",
    "as_network",
    "country_network",
    "two_generation_network",
    "write_network",
]
