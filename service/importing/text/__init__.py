"""Conditions that a sheet states in words: in titles, notes, recipes and remarks."""
