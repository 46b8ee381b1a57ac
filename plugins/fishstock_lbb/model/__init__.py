"""LBB's equations. Every length in them is the lower limit of a class."""
