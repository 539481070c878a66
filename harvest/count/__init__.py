"""A block's tables: forms, compounds, dep-grams, n-grams and examples."""
