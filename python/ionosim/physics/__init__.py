"""Pure formulas in SI units. Nothing here knows of samples."""
