"""The schemas of what a finished fit reports."""
