"""The methods for growth. Each takes a stock and returns a result."""
