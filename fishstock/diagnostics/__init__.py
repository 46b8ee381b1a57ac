"""How far to trust a result: reruns, the Kobe probabilities and the checklist."""
