"""The pages of a report that are always printed. The appendix is in `sections`."""
