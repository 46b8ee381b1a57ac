"""Assess and report in child processes, which can be stopped."""
