"""Ask about the ambiguous words that will teach most, and keep the answers."""
