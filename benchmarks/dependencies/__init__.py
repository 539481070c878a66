"""How good the dep-grams are, and what is derived from them."""
