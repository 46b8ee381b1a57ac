"""Serve the app's pages to the user's own browser."""
