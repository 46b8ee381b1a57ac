"""The methods for mortality. Each takes a stock and returns a result."""
