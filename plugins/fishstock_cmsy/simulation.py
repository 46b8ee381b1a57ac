"""To be deleted once tests/validation/test_planted_faults.py imports `model`."""

from fishstock_cmsy.model import exact_paths

__all__ = ["exact_paths"]
