"""Model to tags on cohorts: the `enrich-cohorts` filter."""
