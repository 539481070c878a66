"""Compute the probability of each reading in its sentence, from the counts and from learnt weights."""
