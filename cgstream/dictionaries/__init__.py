"""Bilingual dictionaries: word lists, and those of Apertium."""
