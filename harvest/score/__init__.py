"""From the blocks' tables to a model's sums, scores and index rows."""
