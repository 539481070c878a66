"""Rounds of annotating a corpus, harvesting it, and annotating it again with the new tags."""
