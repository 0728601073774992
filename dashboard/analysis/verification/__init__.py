"""Published figures against recomputed ones, for each MTU of a day."""
