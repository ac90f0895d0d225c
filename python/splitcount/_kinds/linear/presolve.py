"""Simplification of a linear system that keeps its solutions one for one."""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from splitcount._core import Control
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.rows import Limits
from splitcount._kinds.linear.working_row import (
    Infeasible,
    Terms,
    WorkingRow,
    divided,
    finite,
    intersection,
    is_empty,
    scaled,
)

_MOST_TIGHTENINGS = 64  # of one variable: x < y < x would otherwise creep across the whole box
_MOST_FILL = 10_000  # new coefficients from one substitution
_MOST_GROWTH = 2**32  # of a product of coefficients in a substitution


class Substitution(NamedTuple):
    """variable = constant + terms·x. If the terms name the variable itself, they mean its value from then on."""

    variable: int
    constant: int
    terms: Terms


class _Agenda:
    """The rows to look at again. Short ones go first, so that a long one is not reread after each link of a chain of
    implications. Rows of like length are swept up and down in turn, which settles such a chain in either direction.
    """

    def __init__(self) -> None:
        self.waiting: set[int] = set()
        self._heap: list[tuple[int, int, int]] = []
        self._sweep = self._place = 0

    def add(self, row: WorkingRow) -> None:
        if row.number not in self.waiting:
            self.waiting.add(row.number)
            place = -row.number if self._sweep % 2 else row.number
            turn = (self._sweep, place) if place > self._place else (self._sweep + 1, -place)
            heapq.heappush(self._heap, (len(row.terms).bit_length(), *turn))

    def pop(self) -> int:
        _, self._sweep, self._place = heapq.heappop(self._heap)
        self.waiting.remove(abs(self._place))
        return abs(self._place)


class Presolve:
    """Raises Infeasible when it finds that there is no solution."""

    def __init__(self, problem: LinearSystem, control: Control) -> None:
        self.name_of = problem._variable_name
        self.control = control
        self.box = list(problem._bounds)
        self.rows: dict[int, WorkingRow] = {}
        self.rows_of: list[set[int]] = [set() for _ in self.box]
        self.substitutions: list[Substitution] = []
        self._tightenings = [0] * len(self.box)
        self._agenda = _Agenda()
        self._fill_left = 10 * _MOST_FILL
        for variable, limits in enumerate(self.box):
            if is_empty(limits):
                raise Infeasible(f"no whole number lies within the bounds of {self.name_of(variable)}")
        for number, (columns, coefficients, lower, upper) in enumerate(problem._rows, 1):
            control.check()
            self.rows[number] = WorkingRow(number, dict(zip(columns, coefficients, strict=True)), (lower, upper))
            for variable in columns:
                self.rows_of[variable].add(number)
            self._fill_left += 4 * len(columns)
        self._revisit(self.rows)

    def propagate(self) -> None:
        # Merging comes first, while the two halves of an equation still look alike.
        self._merge_parallel_rows()
        while self._agenda.waiting:
            while self._agenda.waiting:
                self.control.check()
                number = self._agenda.pop()
                if number in self.rows:
                    self._simplify(self.rows[number])
            self._merge_parallel_rows()

    def tighten(self, variable: int, limits: Limits) -> None:
        limits = intersection(self.box[variable], limits)
        if is_empty(limits):
            raise Infeasible(f"the rows leave no whole value for {self.name_of(variable)}")
        if limits != self.box[variable]:
            self.box[variable] = limits
            self._tightenings[variable] += 1
            self._revisit(self.rows_of[variable])

    def solve_equations(self) -> None:
        """Take out the variables that equations determine. Every variable must have both its bounds."""
        done = -1
        while done < len(self.substitutions):
            done = len(self.substitutions)
            for row in list(self.rows.values()):
                self.control.check()
                if row.is_equation and row.number in self.rows:
                    self._solve(row)
            self.propagate()

    def span(self, variable: int) -> int:
        low, high = finite(self.box[variable])
        return high - low

    def _revisit(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            self._agenda.add(self.rows[number])

    def _remove(self, row: WorkingRow) -> None:
        del self.rows[row.number]
        for variable in row.terms:
            self.rows_of[variable].remove(row.number)

    def _simplify(self, row: WorkingRow) -> None:
        for variable in list(row.terms):
            low, high = self.box[variable]
            if low is not None and low == high:
                self._replace(row, Substitution(variable, low, {}))
        row.divide_out_gcd()
        row.drop_idle_limits(self.box)
        if row.limits == (None, None):
            self._remove(row)
            return
        for variable, limits in list(row.implied_bounds(self.box)):
            low, high = self.box[variable]
            is_new = (low is None and limits[0] is not None) or (high is None and limits[1] is not None)
            if is_new or len(row.terms) == 1 or self._tightenings[variable] < _MOST_TIGHTENINGS:
                self.tighten(variable, limits)
        if row.number not in self._agenda.waiting and (row.saturate(self.box) or row.close_gap(self.box)):
            self._revisit([row.number])

    def _merge_parallel_rows(self) -> None:
        seen: dict[tuple[tuple[int, int], ...], tuple[WorkingRow, int]] = {}
        for row in [row for row in self.rows.values() if row.terms]:
            self.control.check()
            terms = sorted(row.terms.items())
            sign = 1 if terms[0][1] > 0 else -1
            first, first_sign = seen.setdefault(tuple((index, sign * factor) for index, factor in terms), (row, sign))
            if first is not row:
                if is_empty(row.limits) or is_empty(first.limits):
                    continue  # each is reported on its own
                first.limits = intersection(first.limits, scaled(row.limits, sign * first_sign))
                if is_empty(first.limits):
                    raise Infeasible(f"rows {first.number} and {row.number} contradict each other")
                self._remove(row)
                self._revisit([first.number])

    def _solve(self, row: WorkingRow) -> None:
        if congruence := row.congruence():
            variable, modulus, residue = congruence
            self.box[variable] = divided(scaled(self.box[variable], 1, -residue), modulus)
            if is_empty(self.box[variable]):
                raise Infeasible(f"row {row.number} leaves no whole value for {self.name_of(variable)}")
            self._substitute(Substitution(variable, residue, {variable: modulus}))
        elif (pivot := self._pivot(row)) is not None:
            sign = row.terms[pivot]
            terms = {other: -sign * factor for other, factor in row.terms.items() if other != pivot}
            constant = sign * finite(row.limits)[0]
            self._fill_left -= len(terms) * (len(self.rows_of[pivot]) - 1)
            # The equation becomes the pivot's bounds, which pass to the other variables with the rest of its rows.
            row.terms, row.limits = dict.fromkeys(terms, 0) | {pivot: 1}, self.box[pivot]
            self._substitute(Substitution(pivot, constant, terms))
            self.box[pivot] = (0, 0)
            self._simplify(row)

    def _pivot(self, row: WorkingRow) -> int | None:
        """The variable to solve for. The widest leaves the smallest box, and the loosest row in its place."""
        largest = max(map(abs, row.terms.values()), default=0)

        def is_worthwhile(variable: int) -> bool:
            # The chains make more of an equation among 0/1 variables than of the inequality that it would become.
            if abs(row.terms[variable]) != 1 or self.span(variable) < (1 if len(row.terms) == 2 else 2):
                return False
            others = self.rows_of[variable] - {row.number}
            return (len(row.terms) - 1) * len(others) <= min(_MOST_FILL, max(self._fill_left, 0)) and all(
                abs(self.rows[other].terms[variable]) * largest <= _MOST_GROWTH for other in others
            )

        ranked = sorted(row.terms, key=lambda variable: (-self.span(variable), len(self.rows_of[variable]), -variable))
        return next(filter(is_worthwhile, ranked), None)

    def _substitute(self, substitution: Substitution) -> None:
        self.substitutions.append(substitution)
        numbers = sorted(self.rows_of[substitution.variable])
        for number in numbers:
            self._replace(self.rows[number], substitution)
        self._revisit(numbers)

    def _replace(self, row: WorkingRow, substitution: Substitution) -> None:
        factor = row.terms.pop(substitution.variable)
        self.rows_of[substitution.variable].remove(row.number)
        row.limits = scaled(row.limits, 1, -factor * substitution.constant)
        for variable, coefficient in substitution.terms.items():
            if total := row.terms.pop(variable, 0) + factor * coefficient:
                row.terms[variable] = total
                self.rows_of[variable].add(row.number)
            else:
                self.rows_of[variable].discard(row.number)
