"""Annotated text as Arrow and NumPy arrays, for the harvest and the filter alike."""
