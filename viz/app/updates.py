"""Mesa's signal that a model has changed. Sharing it lets `SolaraViz` drive our components."""

import warnings

with warnings.catch_warnings():
    # Solara objects to the hooks in one of Mesa 3.3's own components.
    warnings.filterwarnings("ignore", ".*ComponentsView", UserWarning)
    from mesa.visualization.utils import force_update, update_counter

__all__ = ["force_update", "update_counter"]
