"""One module per `cgharvest` command. Each imports its heavy libraries only when it runs."""
