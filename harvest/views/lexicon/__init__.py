"""Grow an analyser's lexicon: learn affixes from a model, and propose entries from guessed readings."""
