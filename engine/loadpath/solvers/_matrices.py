"""Linear algebra that the solvers share."""

from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[np.float64]]
Indexes = np.ndarray[Any, np.dtype[np.intp]]


class FloorByFloor:
    """A symmetric matrix in which each floor is joined only to the next, condensed from the lowest floor up.

    `own[n]` is floor n against itself, and `down[n]` is floor n against the one below.
    """

    def __init__(self, own: Array, down: Array) -> None:
        self._inverses, self._carried = np.empty_like(own), np.zeros_like(own)
        self._inverses[0] = np.linalg.inv(own[0])
        for n in range(1, len(own)):
            self._carried[n] = carried = down[n] @ self._inverses[n - 1]
            self._inverses[n] = np.linalg.inv(own[n] - carried @ down[n].T)

    def solve(self, loads: Array) -> Array:
        """Both are by floor, freedom and load case."""
        loads = loads.copy()
        for n in range(1, len(loads)):
            loads[n] -= self._carried[n] @ loads[n - 1]
        moves = self._inverses @ loads
        for n in range(len(loads) - 1, 0, -1):
            moves[n - 1] -= self._carried[n].T @ moves[n]
        return moves


def from_top(values: Array, axis: int = 0) -> Array:
    """The sum at and above each floor, as a story's shear is of the forces."""
    return np.flip(np.cumsum(np.flip(values, axis), axis), axis)


def cantilever(heights: Array, bending: Array, shear: Array) -> tuple[Array, Array]:
    """The sway and the slope at each floor, under a unit push at each floor.

    `bending` is 1 / EI and `shear` is 1 / GA, for each story. Where both are zero the story is rigid.
    """
    tops = np.cumsum(heights)
    above = np.tri(len(heights))  # floor, story
    arms = above * (tops[:, None] - (tops - heights / 2))
    turning, racking = bending * heights, shear * heights + bending * heights**3 / 12
    return (arms * turning) @ arms.T + (above * racking) @ above.T, (above * turning) @ arms.T
