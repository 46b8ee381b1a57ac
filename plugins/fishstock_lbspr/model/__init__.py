"""The equations for LBSPR and the length indicators. They work on arrays, not on stocks."""
