"""Checks what `experiment` was given, before any run starts."""

from __future__ import annotations

import dataclasses
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from splitcount._formats import read
from splitcount._jobs.options import checked_goal, checked_time_limit
from splitcount._model import amounts
from splitcount._model.amounts import Amount
from splitcount._model.big_counts import Count
from splitcount._model.checks import shown, whole_number
from splitcount._model.errors import InputError
from splitcount._model.literal_weights import exact_weight
from splitcount._model.plain_data import freeze
from splitcount._model.problem import Problem
from splitcount._model.settings import Method, method_name


class Entry(NamedTuple):
    name: str
    problem: Problem


def entries_of(problems: Any) -> list[Entry]:
    if isinstance(problems, Mapping):
        entries = [Entry(str(name), _entry(problem).problem) for name, problem in problems.items()]
    elif isinstance(problems, Iterable) and not isinstance(problems, (str, bytes)):
        entries = [_entry(problem) for problem in problems]
    else:
        entries = [_entry(problems)]
    if not entries:
        raise InputError("problems must hold at least one problem")
    return entries


def options_of(rel_error: object, confidence: object, time_limit: object, replicates: object) -> Mapping[str, Any]:
    """In one form, so that 600 and 600.0 find the same runs in a store."""
    rel_error, confidence, replicates = checked_goal(rel_error, confidence, replicates)
    time_limit = checked_time_limit(time_limit)
    return {"rel_error": rel_error, "confidence": confidence, "time_limit": time_limit, "replicates": replicates}


def methods_of(methods: Any) -> dict[tuple[str, Mapping[str, Any]], Method]:
    """By name and settings, with no repeats."""
    listed = list(methods) if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    if not listed:
        raise InputError("methods must hold at least one method")
    distinct: dict[tuple[str, Mapping[str, Any]], Method] = {}
    for method in listed:
        name = method_name(method)
        fields = () if isinstance(method, str) else dataclasses.fields(method)
        settings = freeze({f.name: getattr(method, f.name) for f in fields if getattr(method, f.name) != f.default})
        distinct.setdefault((name, settings), method)
    return distinct


def true_counts_of(true_counts: Any, entries: list[Entry]) -> dict[str, Amount]:
    """By the problem's hash."""
    pairs: list[tuple[Problem, object]]
    if true_counts is None:
        pairs = []
    elif isinstance(true_counts, Mapping):
        pairs = [(_problem_called(key, entries), value) for key, value in true_counts.items()]
    else:
        listed = isinstance(true_counts, Iterable) and not isinstance(true_counts, str)
        values = list(true_counts) if listed else [true_counts]
        if len(values) != len(entries):
            raise InputError(
                f"true_counts must be a mapping, or hold a count or None for each of the {len(entries)} problems"
            )
        pairs = [(entry.problem, value) for entry, value in zip(entries, values, strict=True)]
    return {problem._hash: _true_count(value, problem) for problem, value in pairs if value is not None}


def _entry(problem: object) -> Entry:
    if isinstance(problem, (str, os.PathLike)):
        return Entry(os.fspath(problem), read(problem))
    if isinstance(problem, Problem):
        record = problem._record()
        return Entry(record["source"] or record["description"], problem)
    raise InputError(f"problems must hold problems, such as a CNF, or the paths of files, not {shown(problem)}")


def _problem_called(key: object, entries: list[Entry]) -> Problem:
    name = os.fspath(key) if isinstance(key, os.PathLike) else key
    matches = {entry.problem for entry in entries if name in entry}
    if len(matches) != 1:
        raise InputError(f"true_counts has the key {shown(key)}, which must be one of the problems, or the name of one")
    return matches.pop()


def _true_count(value: object, problem: Problem) -> Amount:
    if problem._is_weighted and isinstance(value, int | Fraction):
        return amounts.as_decimal(exact_weight("a true count", value))
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Integral):
        value = str(value)  # 1.5e57 means its decimal digits, not the nearest double's
    if not isinstance(value, str):
        return Count(whole_number("a true count", value, 0))
    try:
        return (amounts.parse_decimal if problem._is_weighted else Count._parse)(value.strip())
    except ValueError as error:
        raise InputError(f"a true count cannot be read: {error}") from None
