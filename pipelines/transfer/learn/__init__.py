"""Learn which of the analyser's tags go with the corpus's."""
