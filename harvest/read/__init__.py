"""From paths to blocks, and from a block to arrays of token ids."""
