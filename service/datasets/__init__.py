"""Measurements: their schemas, and their collection in the store."""
