import numpy as np


def derivatives(function, point, step=1e-6):
    """Central differences, with a row for each coordinate."""
    moves = step * np.eye(len(point))
    return np.array([(function(point + m) - function(point - m)) / (2 * step) for m in moves])
