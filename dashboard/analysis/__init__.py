"""Calculations on tables, with no Dash, network or disk. `questions` feeds them from the archive."""
