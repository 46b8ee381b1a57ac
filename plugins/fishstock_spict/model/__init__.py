"""The model and its fit. Nothing here knows of stocks, settings or reports."""
