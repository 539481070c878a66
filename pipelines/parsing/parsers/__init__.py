"""The parsers that --parser can name: spaCy, UDPipe, or any command."""
