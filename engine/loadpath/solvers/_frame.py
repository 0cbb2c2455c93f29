"""The stiffness of a plane frame, and its response to loads.

A member has three deformations: its stretch, and the turn of each end from its chord. Its forces are the
tension and the two end moments. A wall under the frame is a cantilever, and carries it as one body.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from loadpath.solvers import Unsolvable
from loadpath.solvers._layout import BEAM, BRACE, COLUMN, LINK, Story, distances, members_of
from loadpath.solvers._matrices import Array, FloorByFloor, Indexes, cantilever

_UNSTABLE = "the frame is unstable: give it bracing, rigid joints or a fixed base"
# Sway under a unit push, over a column's axial flexibility. Past this, only rounding holds the frame up.
_MECHANISM = 1e11

# For each story, a value for each column line or bay.
Sections = tuple[tuple[float, ...], ...]


class Structure(NamedTuple):
    """`heights` and `walls` (EI and GA) start at the foundation, and the rest on top of the wall."""

    heights: tuple[float, ...]
    walls: tuple[tuple[float, float], ...]
    stories: tuple[Story, ...]
    fixed: bool
    tied: bool
    E: float
    # For each role.
    areas: tuple[Sections, ...]
    inertias: tuple[Sections, ...]


class State(NamedTuple):
    """By member, then load case. `ends` are the movements x, y and turn of each end."""

    ends: Array
    tension: Array
    start_moment: Array
    end_moment: Array
    span_load: Array


class Frame:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.walled = structure, len(structure.walls)
        self.lines = distances(structure.stories[0].bays)
        self.elevations = np.cumsum([0.0, *structure.heights])
        self._place_members()
        self._number_freedoms()
        self._stiffen_members()
        try:
            with np.errstate(all="ignore"):
                self._matrix = FloorByFloor(*self._assembled())
                self._unit_moves = self._matrix.solve(self._unit_pushes)
                self._require_stable()
        except np.linalg.LinAlgError:
            raise Unsolvable(_UNSTABLE) from None
        walls = 1 / np.array([*structure.walls, *[(np.inf, np.inf)] * len(structure.stories)])
        self.wall_sway, self.wall_slope = cantilever(np.array(structure.heights), *walls.T)
        self.flexibility = self.wall_sway.copy()
        self.flexibility[self.walled :, self.walled :] += self._sways(self._unit_moves)

    def _place_members(self) -> None:
        stories = self.structure.stories
        tables = {story: np.array(members_of(story), dtype=float) for story in set(stories)}
        self._stands = np.zeros((len(stories), len(self.lines)))
        for story in tables:
            self._stands[np.ix_([story == other for other in stories], story.lines)] = 1
        if len(hanging := np.argwhere(self._stands[1:] > self._stands[:-1])):
            reason = f"column line {hanging[0, 1] + 1} stops at {{story}}, and does not run down to the base"
            raise Unsolvable(reason, story=self.walled + int(hanging[0, 0]))
        table = np.concatenate([tables[story] for story in stories])
        self.story = np.repeat(np.arange(len(stories)), [len(tables[story]) for story in stories])
        self.role, self.place = table[:, :2].astype(np.intp).T
        self.x, self.fixity = table[:, 2:4], table[:, 4:]
        self.is_level = (self.role == BEAM) | (self.role == LINK)
        self._floors = np.stack([self.story + self.is_level, self.story + 1], axis=1)
        self.y = self.elevations[self._floors + self.walled]
        run, rise = np.diff(self.x)[:, 0], np.diff(self.y)[:, 0]
        self.length = np.hypot(run, rise)
        self.cos, self.sin = run / self.length, rise / self.length

    def _number_freedoms(self) -> None:
        """Each floor has the same count. A freedom that is held takes a spare number, past the last."""
        points, count = np.array(sorted({*self.x.flat, *self.lines})), len(self._stands)
        numbers = np.arange(3 * len(points)).reshape(-1, 3)
        if self.structure.tied:
            numbers[:, 0] = 0
            numbers = np.unique(numbers.ravel(), return_inverse=True)[1].reshape(-1, 3)
        self._size = size = int(numbers.max()) + 1
        self._freedoms = numbers[np.searchsorted(points, self.x)]  # member, end, freedom
        self._freedoms[self._floors == 0, : 3 if self.structure.fixed else 2] = size
        self._joints = numbers[np.searchsorted(points, self.lines)]
        self._unit_pushes = np.zeros((count + 1, size, count))
        floors, shares = np.arange(count)[:, None], self._stands / self._stands.sum(axis=1, keepdims=True)
        np.add.at(self._unit_pushes, (floors + 1, self._joints[:, 0], floors), shares)

    def _stiffen_members(self) -> None:
        self.EA, self.EI = (
            self.structure.E * self._sections(table)
            for table in (self.structure.areas, self.structure.inertias)
        )
        start, end = self.fixity.T
        bending = self.EI / self.length
        self._stiffness = stiffness = np.zeros((len(bending), 3, 3))
        stiffness[:, 0, 0] = self.EA / self.length * ~(self.is_level & self.structure.tied)
        stiffness[:, 1, 1], stiffness[:, 2, 2] = start * (3 + end) * bending, end * (3 + start) * bending
        stiffness[:, 1, 2] = stiffness[:, 2, 1] = 2 * start * end * bending
        self._strains = strains = np.zeros((len(bending), 3, 6))
        strains[:, 0, 0], strains[:, 0, 1] = -self.cos, -self.sin
        strains[:, 1:, 0], strains[:, 1:, 1] = (
            (-self.sin / self.length)[:, None],
            (self.cos / self.length)[:, None],
        )
        strains[:, :, 3:5] = -strains[:, :, :2]
        strains[:, 1, 2] = strains[:, 2, 5] = 1

    def _sections(self, by_role: Sequence[Sections]) -> Array:
        values = np.zeros(len(self.role))
        for role in (COLUMN, BEAM, LINK, BRACE):
            if (chosen := self.role == role).any():
                values[chosen] = np.array(by_role[role])[self.story[chosen], self.place[chosen]]
        return values

    def _assembled(self) -> tuple[Array, Array]:
        """Each floor against itself, and against the floor below."""
        size, count = self._size + 1, len(self._stands) + 1
        matrices = self._strains.transpose(0, 2, 1) @ self._stiffness @ self._strains
        floors, freedoms = np.repeat(self._floors, 3, axis=1), self._freedoms.reshape(-1, 6)
        # A floor's rows have three blocks: against the floor below, itself, and the floor above.
        rows, columns = (2 * floors + 1) * size**2 + freedoms * size, floors * size**2 + freedoms
        slots = (rows[:, :, None] + columns[:, None, :]).ravel()
        blocks = np.bincount(slots, matrices.ravel(), 3 * count * size**2).reshape(count, 3, size, size)
        own, down = blocks[:, 1, :-1, :-1].astype(float), blocks[:, 0, :-1, :-1].astype(float)
        floor, idle = np.nonzero(np.diagonal(own, axis1=1, axis2=2) == 0)
        own[floor, idle, idle] = 1
        return own, down

    def _require_stable(self) -> None:
        """Vertical loads alone can balance on a mechanism, so a unit push at the top tests for one."""
        probe = self._unit_moves[:, :, -1:]
        largest = _MECHANISM * min(self.structure.heights) / self.EA[self.role == COLUMN].max()
        held = self.reactions(self._state(probe, np.zeros(len(self.role))))[0].sum()
        if not (0 < self._sways(probe)[-1, 0] < largest and abs(held + 1) < 1e-4):
            raise Unsolvable(_UNSTABLE)

    def _sways(self, moves: Array) -> Array:
        """The mean movement of each floor's column joints."""
        return self._unit_pushes.reshape(-1, len(self._stands)).T @ moves.reshape(-1, moves.shape[2])

    def pushed(self, pushes: Array) -> State:
        """`pushes` are by floor and load case."""
        return self._state(self._unit_moves @ pushes[self.walled :], np.zeros(len(self.role)))

    def loaded(self, pushes: Array, beam_loads: Array, column_loads: Array) -> tuple[Array, State]:
        """The sways and the members, under one load case."""
        span_load = beam_loads[self.walled + self.story] * self.is_level
        loads = np.zeros((len(self._stands) + 1, self._size + 1))
        held = self._end_forces(self._state(np.zeros_like(loads[:, :-1, None]), span_load))
        np.add.at(loads, (self._floors[:, :, None], self._freedoms), -held.reshape(-1, 2, 3))
        loads[1:, self._joints[:, 1]] -= column_loads[self.walled :, None] * self._stands
        moves = self._matrix.solve(loads[:, :-1, None]) + self._unit_moves @ pushes[self.walled :, None]
        sways = self.wall_sway @ pushes
        sways[self.walled :] += self._sways(moves)[:, 0]
        return sways, self._state(moves, span_load)

    def _state(self, moves: Array, span_load: Array) -> State:
        with_held = np.concatenate([moves, np.zeros_like(moves[:, :1])], axis=1)
        ends = with_held[self._floors[:, :, None], self._freedoms].reshape(len(self.role), 6, -1)
        forces = self._stiffness @ (self._strains @ ends)
        start, end = self.fixity.T
        clamped = span_load * self.length**2 / 24
        return State(
            ends,
            forces[:, 0],
            forces[:, 1] + (start * (3 - end) * clamped)[:, None],
            forces[:, 2] - (end * (3 - start) * clamped)[:, None],
            span_load[:, None],
        )

    def _end_forces(self, state: State) -> Array:
        """What the joints put on each member."""
        basic = np.stack([state.tension, state.start_moment, state.end_moment], axis=1)
        forces: Array = self._strains.transpose(0, 2, 1) @ basic
        forces[:, [1, 4]] += (state.span_load * self.length[:, None] / 2)[:, None]
        return forces

    def reactions(self, state: State) -> Array:
        """Horizontal, vertical and moment; by column line and load case."""
        feet: Indexes = np.flatnonzero(self._floors[:, 0] == 0)
        totals = np.zeros((len(self.lines), 3, state.tension.shape[1]))
        np.add.at(totals, np.searchsorted(self.lines, self.x[feet, 0]), self._end_forces(state)[feet, :3])
        totals[:, 2] *= self.structure.fixed
        return totals.transpose(1, 0, 2)


@lru_cache(maxsize=64)  # a building's frames are often alike, and each has many loads
def frame_of(structure: Structure) -> Frame:
    return Frame(structure)
