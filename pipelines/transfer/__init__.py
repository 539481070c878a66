"""Harvest a corpus in any tagset under an analyser's own tags and lemmas."""
