"""What tuning, porting and relaxation do for a grammar."""
