"""Write tags into many units at once, as arrays."""
