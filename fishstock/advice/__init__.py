"""What is concluded from a result: the advised catch, and the options beside it."""
