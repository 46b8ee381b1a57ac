"""Decide what is claimed about a stock. Every output takes its status from here."""
