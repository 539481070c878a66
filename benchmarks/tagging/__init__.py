"""How well a model chooses readings, by the way in which it was made."""
