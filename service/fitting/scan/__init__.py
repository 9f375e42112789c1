"""The fit of one salinity scan."""
