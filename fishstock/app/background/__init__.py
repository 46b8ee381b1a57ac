"""Assessing and reporting, in child processes that can be stopped."""
