"""Integer programmes in the LP and MPS formats, parsed by HiGHS.

HiGHS works in floating point, and passes over what it does not like. So a file is refused wherever the model that
HiGHS holds could differ from the one written.
"""

from __future__ import annotations

import math
import re
import tempfile
from decimal import Decimal
from pathlib import Path
from typing import Any

from splitcount._formats.lp_numbers import INFINITE, check_numbers, exact_ranges
from splitcount._formats.source import Source
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.rows import MOST_COEFFICIENTS, Exact, Limits, exact_decimal, scaled_row, whole_limits
from splitcount._model.checks import shown
from splitcount._model.errors import InputError, import_extra
from splitcount._model.limits import MARKUP_BYTES, check_limit

_LP_START = re.compile(r"(?:(?:min|max)(?:imi[sz]e|imum)?|subject\s+to|such\s+that|s\.?t\.?)(?:\s|$)", re.IGNORECASE)
_LP_BODY = re.compile(r"^\s*(?:subject\s+to|such\s+that|s\.?t\.?|bounds?|end)\b(?!\s*[,;])", re.I | re.MULTILINE)
_LP_COMMENT = re.compile(r"\\.*")
_MPS_COMMENT = re.compile(r"^\*.*", re.MULTILINE)
_MPS_START = re.compile(r"(?:NAME|ROWS|OBJSENSE)\b", re.IGNORECASE)
_MPS_ROWS = re.compile(r"^[ \t]*ROWS[ \t]*\n\s*(?:[NLGE][ \t]|COLUMNS)", re.IGNORECASE | re.MULTILINE)
_CHANGED_THE_MODEL = re.compile(r"ignor|more than once|duplicate|sum|not defined", re.IGNORECASE)
_HARMLESS = re.compile(r"objective|cost|hessian", re.IGNORECASE)
_OPTIONS = {"log_to_console": False, "small_matrix_value": 1e-12, "large_matrix_value": math.inf}


def looks_like_lp(source: Source) -> bool:
    head = _LP_COMMENT.sub("", source.head).strip()
    return bool(_LP_START.match(head) and re.search("[<>=]", source.text) and _LP_BODY.search(_squeezed(source.text)))


def looks_like_mps(source: Source) -> bool:
    head = _MPS_COMMENT.sub("", source.head).strip()
    return bool(_MPS_START.match(head) and _MPS_ROWS.search(head))


def read_lp(source: Source) -> LinearSystem:
    text = _LP_COMMENT.sub("", source.text)
    if not re.search(r"(?:^|\s)end$", text[-1000:].rstrip() or text.rstrip(), re.IGNORECASE):
        raise source.error("expected End as the last word of an LP file (CPLEX's form). Was it cut short?")
    check_numbers(source, text)
    return _system(source, _parse(source, text, ".lp"), {})


def read_mps(source: Source) -> LinearSystem:
    text = _MPS_COMMENT.sub("*", source.text)
    if not re.search(r"^[ \t]*ENDATA\b", text, re.IGNORECASE | re.MULTILINE):
        raise source.error("expected ENDATA at the end of an MPS file. Was it cut short?")
    check_numbers(source, text)
    model = _parse(source, text, ".mps")
    system = _system(source, model, exact_ranges(source, text))
    bounded = set(re.split(r"^BOUNDS\b", text, flags=re.IGNORECASE | re.MULTILINE)[-1].split())
    has_bounds = re.search(r"^BOUNDS\b", text, re.IGNORECASE | re.MULTILINE)
    for name, limits in zip(model.col_names_, system._bounds, strict=True):
        if limits == (0, 1) and not (has_bounds and name in bounded):
            note = f"Integer variables with no bounds, such as {shown(name)}, were taken as 0/1, as is usual in MPS."
            return system._noted([note])
    return system


def _squeezed(text: str) -> str:
    """Without runs of blank lines, over which a search from each line's start would take quadratic time."""
    return re.sub(r"\n\s+", "\n", text)


def _parse(source: Source, text: str, suffix: str) -> Any:
    highspy = import_extra("highspy", "lp", f"Reading {suffix[1:].upper()} files")
    if len(text) > MARKUP_BYTES:
        raise source.error(f"it is larger than the limit of {MARKUP_BYTES:,} bytes")
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    try:
        with tempfile.TemporaryDirectory() as folder:
            copy, log = Path(folder, "model" + suffix), Path(folder, "log")
            copy.write_bytes(text.encode() + b"\n")
            highs.setOptionValue("log_file", str(log))
            status = highs.readModel(str(copy))
            highs.setOptionValue("log_file", "")
            said = log.read_text(encoding="utf-8", errors="replace").replace(str(copy), "the file")
    except OSError as error:
        raise source.error(f"cannot make the temporary copy that HiGHS reads: {error.strerror}") from None
    failed = status == highspy.HighsStatus.kError
    for kind, message, line in re.findall(r"^(ERROR|WARNING): *(.*)(?:\n *--> the file:(\d+))?", said, re.MULTILINE):
        message = "".join(filter(str.isprintable, message))[:200]
        if failed and kind == "ERROR":
            raise source.error(message, int(line) if line else None)
        if not failed and _CHANGED_THE_MODEL.search(message) and not _HARMLESS.search(_unquoted(message)):
            raise source.error(f"HiGHS would not read this as it is written: {message}", int(line) if line else None)
    if failed:
        raise source.error(f"HiGHS cannot read it as {suffix[1:].upper()}")
    highs.ensureColwise()
    return highs.getLp()


def _unquoted(message: str) -> str:
    return re.sub(r'"[^"]*"|`[^`]*`', "", message)


def _system(source: Source, model: Any, ranges: dict[str, tuple[Exact, Exact]]) -> LinearSystem:
    try:
        check_limit("coefficients", len(model.a_matrix_.value_), MOST_COEFFICIENTS)
        names = list(model.col_names_) or [f"x{column}" for column in range(1, model.num_col_ + 1)]
        if not names:
            raise InputError("it has no variables")
        kinds = [kind.name for kind in model.integrality_] or ["kContinuous"] * len(names)
        bounds = [_bounds(*column) for column in zip(names, kinds, model.col_lower_, model.col_upper_, strict=True)]
        row_names = list(model.row_names_) or [str(row) for row in range(1, model.num_row_ + 1)]
        rows = [
            scaled_row(f"row {shown(name)}", terms, *(ranges.get(name) or _limits(lower, upper)))
            for name, terms, lower, upper in zip(
                row_names, _terms(model), model.row_lower_, model.row_upper_, strict=True
            )
        ]
        system = LinearSystem._of_rows(rows, bounds, names)
    except (InputError, UnicodeDecodeError) as error:
        raise source.error(str(error)) from None
    has_objective = any(model.col_cost_)
    return system._noted(["The objective was ignored: every feasible point is counted."] if has_objective else [])


def _terms(model: Any) -> list[dict[int, Exact]]:
    matrix = model.a_matrix_
    starts, rows, values = matrix.start_, matrix.index_, matrix.value_
    exact = {value: _exact(value) for value in set(values)}
    terms: list[dict[int, Exact]] = [{} for _ in range(model.num_row_)]
    for column in range(model.num_col_):
        for place in range(starts[column], starts[column + 1]):
            terms[rows[place]][column] = exact[values[place]]
    return terms


def _bounds(name: str, kind: str, low: float, high: float) -> Limits:
    if kind.startswith("kSemi"):
        raise InputError(f"the variable {shown(name)} is semi-continuous or semi-integer, which is not supported")
    if kind == "kContinuous" and not (low == high and float(low).is_integer()):
        raise InputError(f"the variable {shown(name)} is continuous, and only integer points can be counted. "
                         "Declare it as an integer or a binary variable")  # fmt: skip
    return whole_limits(*_limits(low, high))


def _limits(lower: float, upper: float) -> tuple[Exact | None, Exact | None]:
    return None if lower <= -INFINITE else _exact(lower), None if upper >= INFINITE else _exact(upper)


def _exact(value: float) -> Exact:
    text = repr(float(value))
    if not Decimal(text).is_finite():
        raise InputError(f"expected a finite number, not {text}")
    return exact_decimal("a number", text)
