"""The local web pages: one to browse a model, and one to review ambiguous words."""
