"""One module per stream format. Each cuts text into units and parses one unit."""
