"""Carry a grammar over to another language, ready to be tuned."""
