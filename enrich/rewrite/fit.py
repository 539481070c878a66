"""The earlier name of the tagset check."""

from enrich.rewrite.tagset_check import TagsetCheck as Fit

__all__ = ["Fit"]
