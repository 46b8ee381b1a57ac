"""The equations for mortality. They work on arrays, not on stocks."""
