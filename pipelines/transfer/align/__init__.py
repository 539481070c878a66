"""Read a corpus and an analyser's output as arrays, and find which words each cohort spells."""
