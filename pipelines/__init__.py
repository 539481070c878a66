"""Jobs that chain the other packages, and the `cgharvest` command line."""
