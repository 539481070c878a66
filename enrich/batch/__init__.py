"""Tags into many cohorts at once, as arrays."""
