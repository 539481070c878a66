"""Time and memory, as ratios to the programs that do the same job or stand beside ours."""
