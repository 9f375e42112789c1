"""What the labelled values round a table mean: its conditions, its recipe and its brine."""
