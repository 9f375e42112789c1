"""What to do with a finished fit: predict, choose a slug, and plan the next tubes."""
