"""Corpus frequencies as numeric tags for Constraint Grammar.

The names in `__all__` are the public Python API; docs/api.md shows them at work.
"""

from cgstream.errors import InputError
from enrich.text import enrich, strip
from harvest.build import harvest
from harvest.ledger import Summary
from harvest.lexicogram.build import Lexicogram
from harvest.merging import merge
from harvest.model import Model
from harvest.sources import Corpus

__all__ = ["Corpus", "InputError", "Lexicogram", "Model", "Summary", "enrich", "harvest", "merge", "strip"]
