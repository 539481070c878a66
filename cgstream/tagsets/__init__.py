"""What tags mean: the shipped tagsets as TOML, and the code that reads them."""
