"""What `eval-cg` says of an evaluation: figures, confusions, markers and warnings."""
