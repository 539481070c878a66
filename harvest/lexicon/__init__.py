"""Grow an analyser's lexicon: learn affixes from a model, and propose entries from guessed readings."""

GUESS = "fGUESS/affix"  # the name of the numeric tag on a guessed reading
