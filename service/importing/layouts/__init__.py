"""Layouts: what a user has taught of one lab's sheets, kept for its next file."""
