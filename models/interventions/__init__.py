"""What a government might do: the kinds, the levers that they pull, and their notation."""
