"""Read several annotations of one text side by side, a passage at a time."""
