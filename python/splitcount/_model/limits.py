"""The largest input of each kind that is accepted. docs/limits.md lists them."""

from __future__ import annotations

from splitcount._model.errors import InputError

VARIABLES = 10_000_000
LITERALS = 100_000_000  # the 0 that ends a clause counts as one
MULTIPLIER_BITS = 10_000_000
WEIGHT_DIGITS = 100_000  # also of its exponent's size
SIGNED_BITS = 10_000_000  # of all the weights of a part that has a negative one, as whole numbers

NODES = 1_000_000  # also the rows, and the columns, of a table
DEGREE = 10**12  # so that the sum over all nodes fits 64 bits
PAIRS = 10_000_000  # edges, forbidden pairs, or entries of a sparse table
CELLS = 25_000_000  # of a table that is written out in full, or of all a factor graph's tables
STATES = 32_767  # of one variable, so that draws fit int16
AXES = 32  # of one table, as in NumPy 1

BYTES = 500_000_000  # of a file, after decompression
MARKUP_BYTES = 100_000_000  # of JSON, GML, XML, Pajek or an unpacked workbook, which grow many times when parsed
EXPANSION = 200  # how many times its own size compressed data may grow to ...
FREE_EXPANSION_BYTES = 32_000_000  # ... once it is past this size
NESTING = 100  # of brackets or elements


def check_limit(what: str, size: int, limit: int) -> None:
    """Refuse `size` things called `what` if they are more than `limit`."""
    if size > limit:
        amount = f"{size:,}" if size < 10**30 else "over 10^30"
        raise InputError(f"{amount} {what} are more than the limit of {limit:,}")
