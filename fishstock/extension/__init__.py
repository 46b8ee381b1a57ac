"""How plugins join in: the hooks, and the registry that calls them."""
