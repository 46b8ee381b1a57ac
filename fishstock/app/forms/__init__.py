"""Build the fields of each step. Each field edits keys of the study file."""
