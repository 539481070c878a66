"""The commands that read a model."""
