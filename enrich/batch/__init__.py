"""Tags into many units at once, as arrays."""
