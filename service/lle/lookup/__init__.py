"""What the libraries chemicals, thermo and rdkit know of a molecule. Only this package imports them, on first use."""
