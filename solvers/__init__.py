"""Algorithms over the models. Arrays in, arrays out."""
