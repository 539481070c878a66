"""Relaxation labelling: CG rules and n-grams as soft constraints (Voutilainen and Padró 1997)."""
