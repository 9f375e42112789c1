"""ThermoML, the IUPAC format in which journals deposit their tables (Frenkel et al. 2006, Pure Appl. Chem. 78, 541)."""
