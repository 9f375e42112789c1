"""Alembic migrations, applied at start-up. A released migration is never edited."""
