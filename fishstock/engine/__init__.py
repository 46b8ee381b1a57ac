"""Runs the methods on one stock, and shares many stocks among processes."""
