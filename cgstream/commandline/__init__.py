"""What the commands share: flags, warnings and tables."""
