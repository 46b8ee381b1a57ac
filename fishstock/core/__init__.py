"""The data that every stage shares. Nothing here imports a later stage."""
