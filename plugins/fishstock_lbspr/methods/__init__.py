"""The methods for LBSPR and the length indicators. Each takes a stock and returns a result."""
