"""What the commands share: flags, warnings, tables, and running outside programs."""
