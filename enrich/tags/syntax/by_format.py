"""Find the syntax of a stream format."""

from cgstream.formats.registry import Format
from enrich.tags.syntax.base import Syntax
from enrich.tags.syntax.lexical_units import ApertiumSyntax
from enrich.tags.syntax.lines import CohortSyntax, VislSyntax

_SYNTAXES = {syntax.format.name: syntax for syntax in (CohortSyntax(), ApertiumSyntax(), VislSyntax())}

FILTERED_FORMATS = tuple(_SYNTAXES)


def syntax_of(stream_format: Format) -> Syntax:
    return _SYNTAXES[stream_format.name]
