"""Compute each kind of number, and find the places in a unit where they go."""
