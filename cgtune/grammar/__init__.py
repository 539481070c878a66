"""CG-3 grammars as source text that can be read, inspected, edited and written back."""
