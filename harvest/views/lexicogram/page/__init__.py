"""A lexicogram as a web page: its templates, style and scripts, which the site shares."""
