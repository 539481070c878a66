"""Write tags into a stream, unit by unit."""
