"""How the filter edits a unit in each stream format. `by_format.syntax_of` gives the right class."""
