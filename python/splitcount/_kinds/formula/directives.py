"""What the lines of a DIMACS text say of its weights and its multiplier."""

from __future__ import annotations

from fractions import Fraction

from splitcount import _core
from splitcount._model import limits
from splitcount._model.errors import InputError
from splitcount._model.literal_weights import Given, Weights, by_literal, completed, error_at, exact_weight
from splitcount._model.wording import plural


def parse_dimacs(text: bytes) -> _core.Dimacs:
    return _core.parse_dimacs(text, limits.VARIABLES, limits.LITERALS, limits.MULTIPLIER_BITS, _core.Control(1))


def multiplier_of(parsed: _core.Dimacs) -> int | Fraction:
    if parsed.scale is None:
        return parsed.multiplier
    text, line = parsed.scale
    try:
        value = exact_weight("the number to multiply by", text)
    except InputError as error:
        raise error_at(line, str(error)) from None
    if value < 0 and parsed.weights is None:
        raise error_at(line, "the number to multiply by is negative, but the file has no weights")
    return value.numerator if value.denominator == 1 else value


def weights_of(parsed: _core.Dimacs) -> tuple[Weights | None, list[str]]:
    """The weights and the notes on them. A literal that is left out weighs 1."""
    if (lines := parsed.weights) is None:
        return None, []
    given = list(map(Given._make, lines))
    if parsed.notation == "open":
        return _chances(given, parsed.variables)
    if parsed.notation == "header":
        return {literal: weight for literal, (weight, _) in by_literal(given, parsed.variables).items()}, []
    if parsed.notation == "closed":
        _require_both(given, "it would weigh 1 to some counters and 1 − W to others")
    return completed(given, parsed.variables)


def _chances(given: list[Given], variables: int) -> tuple[Weights, list[str]]:
    """Cachet's: each variable's chance of being true, or −1 for no weights."""
    found = by_literal(given, variables)
    if len(found) == 2 * variables:
        return completed(given, variables)
    weights: Weights = {}
    for literal, (chance, line) in found.items():
        if literal < 0 or not (0 <= chance <= 1 or chance == -1):
            expected = "expected Cachet's 'w VARIABLE P', with P from 0 to 1 or else −1"
            raise error_at(line, f"{expected}. Write other weights as 'c p weight LITERAL WEIGHT 0'")
        if chance != -1:
            weights |= {literal: chance, -literal: 1 - chance}
    unlisted = [variable for variable in range(1, variables + 1) if variable not in found]
    weights |= {sign * variable: Fraction(1, 2) for variable in unlisted for sign in (1, -1)}
    notes = [f"As in Cachet, a variable with no 'w' line weighs 1/2 either way: {plural(len(unlisted), 'variable')}."]
    return weights, notes if unlisted else []


def _require_both(given: list[Given], reason: str) -> None:
    literals = {each.literal for each in given}
    for literal, _, line in given:
        if -literal not in literals:
            raise error_at(line, f"literal {-literal} has no weight, and {reason}: give it one")
