"""A rack of tubes: the stocks to make up, and how much of each goes into each tube."""
