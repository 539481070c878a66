"""Learn weights on top of a model's counts, from gold or from answers."""
