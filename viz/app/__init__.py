"""The Solara app, and its parts for Jupyter and for Mesa's own `SolaraViz`."""

from .dashboard import Dashboard
from .server import serve
from .views import AgeView, CurveView, NetworkView

__all__ = ["AgeView", "CurveView", "Dashboard", "NetworkView", "serve"]
