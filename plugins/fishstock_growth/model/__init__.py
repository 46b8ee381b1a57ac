"""The equations for growth. They work on arrays, not on stocks."""
