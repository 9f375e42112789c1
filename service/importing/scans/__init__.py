"""Salinity scans from a sheet: which rows make a scan, and what each tube shows."""
