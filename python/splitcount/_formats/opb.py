"""OPB, the pseudo-Boolean competitions' format: linear constraints on 0/1 variables."""

from __future__ import annotations

import re
from collections.abc import Iterator

from splitcount._formats.source import Source
from splitcount._kinds.linear.problem import LinearSystem
from splitcount._kinds.linear.rows import (
    MOST_COEFFICIENTS,
    MOST_ROWS,
    MOST_VARIABLES,
    Exact,
    Row,
    exact_decimal,
    scaled_row,
)
from splitcount._model.checks import shown
from splitcount._model.errors import InputError
from splitcount._model.limits import check_limit
from splitcount._model.wording import plural

_TOKEN = re.compile(
    r"(?P<number>(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)|(?P<objective>(?i:min|max)\s*:)|(?P<soft>(?i:soft)\s*:|\[)"
    r"|(?P<literal>~?[A-Za-z_][\w\[\]]*)|(?P<sign>[-+])|(?P<relation>[<>=!]+|[≤≥])|(?P<end>;)|(?P<times>\*)|(?P<other>\S)",
    re.ASCII,
)
_HEADER = re.compile(r"#(variable|constraint)\s*=\s*(\d+)", re.IGNORECASE | re.ASCII)
_WEIGHT = re.compile(r"\*\s*(?:c\s+)?(?:w|p\s+weight)\s+[-~]?x?\d+\s+[-+]?\.?\d", re.IGNORECASE)
_PROJECTION = re.compile(r"\*\s*(?:c\s+)?(?:p\s+show|ind)(?:\s+x?\d+)+\s*$", re.IGNORECASE)
_PARITY = re.compile(r"\*\s*xor(?:\s+~?x\d+)+\s+[01]\s*$", re.IGNORECASE)
_NUMBERED = re.compile(r"x([1-9]\d{0,17})", re.IGNORECASE)
_OBJECTIVE = re.compile(r"(?:min|max|soft)\s*:[-+~*.\w\s]*", re.IGNORECASE)
_CONSTRAINT = re.compile(r"[-+~*.\w\s\[\]]+(?:[<>]?=|[≤≥])\s*[-+]?[\d.]+\s*")
_RELATIONS = {">=": (True, False), "≥": (True, False), "<=": (False, True), "≤": (False, True), "=": (True, True)}
_MOST_TOKENS = 4 * MOST_COEFFICIENTS

_Token = tuple[str, str]


def looks_like_opb(source: Source) -> bool:
    lines = [line.strip() for line in source.head.split("\n")]
    if any(line.startswith("*") and _HEADER.search(line) for line in lines):
        return True
    first, end, _ = " ".join(line for line in lines if not line.startswith("*")).strip().partition(";")
    return bool(end and (_OBJECTIVE.fullmatch(first) or _CONSTRAINT.fullmatch(first)))


def read_opb(source: Source) -> LinearSystem:
    reader = _Reader()
    try:
        return reader.read(source.text)
    except InputError as error:
        raise source.error(str(error), reader.line) from None


class _Reader:
    def __init__(self) -> None:
        self.line: int | None = None
        self.declared: dict[str, int] = {}
        self.columns: dict[str, int] = {}
        """The variables, numbered as they first appear."""
        self.notes: list[str] = []

    def read(self, text: str) -> LinearSystem:
        constraints = []
        for statement in self._statements(text):
            if statement[0][0] == "objective":
                self._skip_objective(statement[1:])
            else:
                constraints.append(self._constraint(statement))
                check_limit("constraints", len(constraints), MOST_ROWS)
        self.line = None
        self._check_total(len(constraints))
        names, places = self._variables()
        rows: list[Row] = [
            scaled_row(f"constraint {number}", {places[column]: value for column, value in terms.items()}, lower, upper)
            for number, (terms, lower, upper) in enumerate(constraints, 1)
        ]
        return LinearSystem._of_rows(rows, [(0, 1)] * len(names), names)._noted(self.notes)

    def _statements(self, text: str) -> Iterator[list[_Token]]:
        statement: list[_Token] = []
        literals = 0
        for number, line in enumerate(text.split("\n"), 1):
            if not (line := line.strip()):
                continue
            if line.startswith("*"):
                self._comment(line, number)
                continue
            self.line = number
            for match in _TOKEN.finditer(line):
                kind = str(match.lastgroup)
                if kind == "soft":
                    raise InputError("soft constraints carry weights, and weighted counting is not supported")
                if kind == "times" and not statement:  # a comment after a constraint
                    self._comment(line[match.start() :], number)
                    break
                if kind != "end":
                    statement.append((kind, match[0]))
                    literals += kind == "literal"
                    if len(statement) > _MOST_TOKENS:
                        check_limit("tokens in a constraint", len(statement), _MOST_TOKENS)
                elif statement:
                    yield statement
                    statement = []
            check_limit("terms", literals, MOST_COEFFICIENTS)
        if statement:
            raise InputError("expected ; at the end of the last constraint. Was the file cut short?")

    def _comment(self, line: str, number: int) -> None:
        refusal = None
        if _WEIGHT.match(line):
            refusal = "this gives a literal a weight, and weighted counting is not supported. Remove the weight lines"
        elif _PROJECTION.match(line):
            refusal = "this asks for a projected count, which only CNF files can have. Remove it to count in full"
        elif _PARITY.match(line):
            refusal = "this is an XOR constraint, and only linear constraints are supported"
        if refusal:
            self.line = number
            raise InputError(refusal)
        for word, digits in _HEADER.findall(line):
            self.declared.setdefault(word.lower(), int(digits.lstrip("0")[:40] or 0))
        check_limit("declared variables", self.declared.get("variable", 0), MOST_VARIABLES)

    def _column(self, literal: str) -> int:
        name = literal.lstrip("~")
        if name[0] == "X" and _NUMBERED.fullmatch(name):
            name = name.lower()
        return self.columns.setdefault(name, len(self.columns))

    def _skip_objective(self, tokens: list[_Token]) -> None:
        for kind, text in tokens:
            if kind == "literal":
                self._column(text)
            elif kind not in ("number", "sign", "times"):
                raise InputError(f"expected ; at the end of the objective, before {shown(text)}")
        self.notes = ["The objective was ignored: every feasible point is counted."]

    def _constraint(self, tokens: list[_Token]) -> tuple[dict[int, Exact], Exact | None, Exact | None]:
        terms: dict[int, Exact] = {}
        constant: Exact = 0
        pending = [("end", ";"), *reversed(tokens)]
        while pending[-1][0] not in ("relation", "end"):
            if terms and pending[-1][0] in ("literal", "times"):
                raise InputError("this is a product of variables, and only linear constraints are supported")
            coefficient = _signed_number(pending, default=1)
            if pending[-1][0] == "times":
                pending.pop()
            literal = _expect(pending, "literal", "a variable")
            if literal.startswith("~"):
                constant, coefficient = constant + coefficient, -coefficient
            column = self._column(literal)
            terms[column] = terms.get(column, 0) + coefficient
        relation = _expect(pending, "relation", ">=, <= or =")
        if relation not in _RELATIONS:
            raise InputError(f"expected >=, <= or =, not {shown(relation)}")
        limit = _signed_number(pending) - constant
        _expect(pending, "end", "; after the constraint")
        has_lower, has_upper = _RELATIONS[relation]
        return terms, limit if has_lower else None, limit if has_upper else None

    def _check_total(self, found: int) -> None:
        declared = self.declared.get("constraint", found)
        mismatch = f"header declares {plural(declared, 'constraint')}, but the file has {found:,}"
        if found < declared:
            raise InputError(f"the {mismatch}. Was it cut short? If not, correct the header")
        if found > declared:
            self.notes.append(f"The {mismatch}. All were used.")
        if not (self.declared or self.columns):
            raise InputError("expected a constraint, such as +1 x1 +2 x2 >= 1 ;")

    def _variables(self) -> tuple[list[str], list[int]]:
        """All the names in order, and where each variable that appears stands among them."""
        declared, names = self.declared.get("variable"), list(self.columns)
        numbers = [int(match[1]) for match in map(_NUMBERED.fullmatch, names) if match]
        if len(numbers) == len(names) and (declared is None or max(numbers, default=0) <= declared):
            total = max(numbers, default=0) if declared is None else declared
            check_limit("variables", total, MOST_VARIABLES)
            if declared is None and total > len(names):
                unused = plural(total - len(names), "unused variable")
                self.notes.append(f"With no #variable= header, x1 to x{total} were counted, with {unused}.")
            return [f"x{number}" for number in range(1, total + 1)], [number - 1 for number in numbers]
        # Names that are not x1 to xn leave no doubt so long as the header agrees on how many there are.
        if declared is not None and (len(names) > declared or len(numbers) == len(names) < declared):
            last = f", up to x{max(numbers)}" if len(numbers) == len(names) else ""
            used = f"the file uses {len(names):,}{last}"
            raise InputError(f"the header declares {plural(declared, 'variable')}, but {used}. Correct the header")
        return names + ["unused"] * ((declared or 0) - len(names)), list(range(len(names)))


def _expect(pending: list[_Token], kind: str, expected: str) -> str:
    found, text = pending.pop()
    if found != kind:
        raise InputError(f"expected {expected}, not {shown(text)}")
    return text


def _signed_number(pending: list[_Token], default: int | None = None) -> Exact:
    sign = 1
    while pending[-1][0] == "sign":
        sign = -sign if pending.pop()[1] == "-" else sign
    if default is not None and pending[-1][0] != "number":
        return sign * default
    return sign * exact_decimal("a number", _expect(pending, "number", "a number"))
