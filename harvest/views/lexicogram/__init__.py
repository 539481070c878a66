"""Lexicograms: a lemma's collocates by relation, as text, JSON or a web page."""
