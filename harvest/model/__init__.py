"""The stored model: its schema, manifest and index, how it is published, and how it is queried."""
