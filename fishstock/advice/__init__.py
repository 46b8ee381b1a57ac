"""Turn a stock's status into an advised catch, and project the other catch options."""
