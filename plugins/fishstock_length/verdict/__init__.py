"""Decide what the length methods together say about overfishing."""
