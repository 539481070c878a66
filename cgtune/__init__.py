"""Read, run, rewrite and relax CG grammars."""
