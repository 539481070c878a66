"""The earlier home of the features' names."""

from enrich.choice.features import ANY, COUNTS, GRAMMAR, LEMMA, LOG_FC_KEPT, REMOVED

__all__ = ["ANY", "COUNTS", "GRAMMAR", "LEMMA", "LOG_FC_KEPT", "REMOVED"]
