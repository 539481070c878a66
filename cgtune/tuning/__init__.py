"""Improve a grammar against a gold corpus by moving, removing and varying its rules."""
