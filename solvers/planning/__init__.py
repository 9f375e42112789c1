"""Choosing what to do next: the most telling experiment, and the best trade of cost against merit."""
