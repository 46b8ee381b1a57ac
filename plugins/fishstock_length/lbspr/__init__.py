"""The length-based spawning potential ratio, with growth-type groups (Hordyk et al. 2016)."""
