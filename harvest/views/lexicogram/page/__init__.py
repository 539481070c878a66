"""A lexicogram as a web page: the template, its style and script, and the code that fills it."""
