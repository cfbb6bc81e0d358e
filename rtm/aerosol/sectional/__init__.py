"""Two moments, number and the mass of each species, in bins with fixed edges of dry mass (TOMAS)."""
