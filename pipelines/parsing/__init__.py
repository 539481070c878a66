"""Give trees to plain text or to a tagged corpus, and keep the parses for later harvests."""
