"""The commands that write, judge or rewrite a grammar."""
