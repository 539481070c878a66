"""Annotated text in and out: one module per format, and the tagsets."""
