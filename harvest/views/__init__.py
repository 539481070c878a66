"""What people read from a model: look-ups, exports, lexicograms and lexicon entries."""
