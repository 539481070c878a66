"""Where block tasks run, the files that they leave, and the account kept of them."""
