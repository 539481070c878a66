"""Corpus to counts to scores; the model on disk; views of it."""
