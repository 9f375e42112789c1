"""Tie lines from a sheet, as journals print them."""
