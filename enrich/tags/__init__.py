"""The numbers, a file for each kind, and the places in a unit where they go."""
