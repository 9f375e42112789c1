"""What Winsor calls things: the table of terms, and the table of warnings."""
