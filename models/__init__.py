"""The physics: equations and their frozen parameter types."""
