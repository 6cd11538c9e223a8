"""The bookkeeping behind `EpidemicModel`. A reader of the models may skip it."""
