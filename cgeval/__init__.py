"""Align two annotations and score them: `eval-cg`."""
