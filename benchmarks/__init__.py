"""Long measurements, each behind a figure in docs/."""
