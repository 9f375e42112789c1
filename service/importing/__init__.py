"""What a sheet means: from its records to a dataset."""
