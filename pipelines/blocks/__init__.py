"""Text in blocks, and a resumable task on each block."""
