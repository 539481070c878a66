"""Tags into a stream, unit by unit."""
