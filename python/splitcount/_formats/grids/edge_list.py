"""Lists of edges: two nodes to a row, and perhaps more columns, which are ignored."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from splitcount._formats.grids.cells import EMPTY, MARK, MISSING, NUMBER, TEXT
from splitcount._formats.grids.edge_columns import first_end_column, is_quoted, named_ends
from splitcount._formats.grids.grid import HEADING_ROWS, Grid, all_distinct, distinct
from splitcount._formats.grids.numbering import case_notes, numbered
from splitcount._formats.grids.record_columns import is_called_count, is_called_weight
from splitcount._formats.grids.records import check_records, table_of_records
from splitcount._formats.network import relation_notes
from splitcount._kinds.margins.observations import Observation, ObservedNetwork
from splitcount._kinds.margins.odd_columns import is_called_other_than_data, plain_name
from splitcount._model import limits
from splitcount._model.checks import shown
from splitcount._model.wording import plural

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from splitcount._formats.options import Options

# How SNAP and KONECT say what a file holds.
_DECLARED_KINDS = {r"^# Directed (?:graph|network)|^% asym\b": "digraph", r"^% bip\b": "table"}
_USUAL_HEADERS = (
    ("u", "v"),
    ("i", "j"),
    ("x", "y"),
    ("head", "tail"),
    ("tail", "head"),
    ("start", "end"),
    ("name", "name"),
)
_RELATION = re.compile(
    r"(?:(?:edge|tie|link|relation|relationship|interaction) )?"
    r"(?:relation|relationship|interaction|layer|network|type|kind|tie|sign|predicate)(?: id| name)?"
)
_DEGREE = re.compile(r"(?:(?:in|out) ?)?deg(?:rees?)?")


def read_edge_list(grid: Grid, options: Options) -> Observation:
    if named := (None if options.header is False else named_ends(grid)):
        header, start = grid.row(named[0]), named[0] + 1
        shift = _row_names_below_short_header(grid, named[0], options)
        header, columns = [""] * shift + header, [named[1] + shift, named[2] + shift]
    else:
        first = first_end_column(grid, options)
        columns = [first, first + 1]
        start = _first_edge(grid, columns, options)
        header = []
    edges = grid.only_rows(slice(start, None))
    if named:  # files that were joined repeat their header
        edges = edges.only_rows((edges.codes != grid.codes[named[0]]).any(axis=1))
    if not len(edges):
        raise grid.source.error("it has a header, but is empty below it")
    notes = [f"The edges start on {edges.place(0)}."] if start > bool(named) else []
    _check_rows(edges, columns, len(header))
    kind = options.kind or _declared_kind(edges, header)
    if options.kind is None and kind != "graph":
        notes.append(f"The file says that it holds a {kind}. Give --kind graph to count it as a plain network.")
    if not named:
        _check_ends(edges, columns)
        header = grid.row(start - 1) if start and grid.ends[start - 1] == edges.body.width else []
        _check_header(edges, [header[column] for column in columns if header], options)
    with_amount = columns + _amount_column(edges, columns, header)
    if options.wants_table or kind == "table":
        check_records(edges, with_amount, may_be_negative=True)
        return table_of_records(edges, with_amount).noted(notes)
    network = network_of_ends(edges, columns, directed=kind == "digraph")
    _check_absences(edges, network, with_amount)
    return network.noted(notes + _remarks(edges, columns, header))


def _row_names_below_short_header(grid: Grid, header: int, options: Options) -> int:
    rows = grid.only_rows(slice(header + 1, None))
    if not len(rows) or (rows.ends != grid.ends[header] + 1).any() or not all_distinct(rows.codes[:, 0]):
        return 0
    if options.row_names is None and not is_quoted(grid):
        raise grid.error(
            "the header is one name short, so the first column may hold row names or nodes. "
            "Give --row-names or --no-row-names",
            header,
        )
    return int(options.row_names is not False)


def _first_edge(grid: Grid, columns: list[int], options: Options) -> int:
    """The first row after any titles, and any header whose words are not known."""
    body, start = grid.body, 0
    nodes = np.bincount(grid.codes[:, columns].ravel(), minlength=len(grid.words))
    nodes[0] = 0
    numeric = (body.sorts == NUMBER).all(axis=0)

    def recurs(row: int) -> bool:
        return bool((nodes[grid.codes[row, columns]] > 1).any())

    def is_heading(row: int) -> bool:
        """Words above the columns of numbers, or no number for the row where the others have one."""
        sorts = grid.sorts[row, : body.width]
        above_ends = numeric[columns].all() and np.isin(sorts[columns], (TEXT, MARK)).all()
        above_others = TEXT in sorts[numeric] and NUMBER not in sorts and not recurs(row)
        return bool(above_ends or above_others or (columns[0] and sorts[0] == EMPTY))

    while start < min(len(grid) - 1, HEADING_ROWS):
        is_title = grid.ends[start] != body.width and TEXT in grid.sorts[start] and not recurs(start)
        is_size = grid.lengths[start] == 1 and grid.sorts[start, 0] == NUMBER
        if not (is_title or is_size):
            break
        start += 1
    after_titles = start
    if options.header is False:
        return start
    while start < min(len(grid) - 1, HEADING_ROWS) and is_heading(start):
        start += 1
    if start > after_titles or (start and columns[0]):
        return start
    if options.header or _states_sizes(grid, start, columns):
        return start + 1
    if start == len(grid) - 1 or recurs(start) or (grid.sorts[start, columns] == NUMBER).any():
        return start
    names = [grid.word(start, column) for column in columns]
    if _is_usual_header(names, grid.word(start + 1, columns[0])):
        return start + 1
    if _are_alike([*names, *(grid.word(start + 1, column) for column in columns)]):
        return start
    raise grid.error(
        f"{shown(names[0])} and {shown(names[1])} appear nowhere else, so they may be a header or an edge. "
        "Give --header or --no-header",
        start,
    )


def _states_sizes(grid: Grid, row: int, columns: list[int]) -> bool:
    """Whether `row` gives the numbers of nodes and of edges, as many programs write them first."""
    rest = grid.values[row + 1 :, columns]
    nodes, edges = grid.values[row, columns]
    if len(rest) < 2 or edges != len(rest) or nodes < rest.max() or not rest.any():
        return False
    if edges > nodes or grid.ends[row] < grid.body.width:
        return True
    raise grid.error("this may be the numbers of nodes and edges, or an edge. Give --header or --no-header", row)


def _is_usual_header(names: list[str], node: str) -> bool:
    first, second = (name.lower() for name in names)
    numbered = first[:-1] == second[:-1] and first[-1:] + second[-1:] in ("12", "ab") and len(first) > 1
    is_marked = first.startswith("#") and not second.startswith("#")
    return is_marked or (first, second) in _USUAL_HEADERS or (numbered and not node.lower().startswith(first[:-1]))


def _are_alike(names: list[str]) -> bool:
    """Single letters, or one stem with numbers, as in n1, n2, n3."""
    return all(len(name) == 1 for name in names) or len({name.rstrip("0123456789") for name in names}) == 1


def _check_rows(edges: Grid, columns: list[int], header_width: int) -> None:
    sorts = edges.sorts[:, columns] if max(columns) < edges.width else np.full((len(edges), 2), EMPTY)
    # Among names, NA may be one. Among numbers, it is a gap.
    is_numeric = (sorts == NUMBER).mean() > 0.9 or np.isin(sorts, (NUMBER, MISSING)).all()
    for row, side in np.argwhere((sorts == EMPTY) | (is_numeric & (sorts == MISSING)))[:1]:
        found = shown(edges.word(row, columns[side])) if sorts[row, side] != EMPTY else "an empty cell"
        raise edges.error(f"expected the two ends of an edge, but found {found} for one", row)
    # Without a header or a separator to go by, a row of another length may hold more edges, or half a name.
    width = header_width or edges.body.width
    if header_width and (edges.separator != " " or (edges.sorts[:, header_width:] == TEXT).any()):
        wrong = edges.ends > max(width, 0 if edges.separator == " " else edges.body.lengths[0])
    else:
        width = edges.body.width
        wrong = (edges.lengths < width) | (edges.ends > edges.body.lengths[0])
    for row in np.flatnonzero(wrong)[:1]:
        raise edges.error(
            f"expected an edge in {plural(width, 'cell')}, but found {edges.ends[row]}. "
            "Give each edge a line of its own, as an adjacency list does not, "
            "and quote any name that holds the separator",
            row,
        )


def _declared_kind(edges: Grid, header: list[str]) -> str:
    """By a comment, or by Gephi's column of types."""
    for pattern, kind in _DECLARED_KINDS.items():
        if re.search(pattern, edges.comments, re.IGNORECASE | re.MULTILINE):
            return kind
    types = {word.lower() for word in _column_words(edges, header, "type")}
    if {"directed", "undirected"} <= types:
        raise edges.source.error("it has both directed and undirected edges. Give --kind graph or digraph")
    return "digraph" if "directed" in types else "graph"


def _column_words(edges: Grid, header: list[str], name: str) -> list[str]:
    columns = [column for column, word in enumerate(header) if word.lower() == name]
    return [edges.words[code] for code in distinct(edges.codes[:, columns])]


def network_of_ends(edges: Grid, columns: list[int], *, directed: bool) -> ObservedNetwork:
    """Where `columns` has a third, a 0 in it is no edge."""
    limits.check_limit("edges", len(edges), limits.PAIRS)
    names, ends = numbered(edges, edges.codes[:, columns[:2]].ravel(), "nodes")
    pairs = ends.reshape(-1, 2)[edges.values[:, columns[2]] != 0 if len(columns) > 2 else slice(None)]
    return ObservedNetwork.of_edges(len(names), pairs, directed=directed).named(names).noted(case_notes(names))


def _amount_column(edges: Grid, columns: list[int], header: list[str]) -> list[int]:
    """The one that is called a count or a weight, or else the one after the ends, if it holds numbers."""
    called = [column for column, name in enumerate(header) if is_called_count(name) or is_called_weight(name)]
    after = max(columns) + 1
    if called and called[0] < edges.width and called[0] not in columns:
        return called[:1]
    if after >= edges.width or (after < len(header) and is_called_other_than_data(header[after])):
        return []
    return [after] if (edges.sorts[:, after] >= NUMBER).any() else []


def _check_header(edges: Grid, names: list[str], options: Options) -> None:
    """Refuse a list of nodes with their degrees, labels or counts. `names` are those above the supposed ends."""
    plain = list(map(plain_name, names))
    if any(map(_DEGREE.fullmatch, plain)):
        raise edges.source.error(
            'it lists degrees, not edges. Give them to --degrees, or write {"degrees": [...]} in a JSON file'
        )
    has_amount = any(len(name) > 1 and (is_called_count(name) or is_called_weight(name)) for name in plain)
    if options.kind is None and (has_amount or plain in (["id", "label"], ["id", "name"])):
        raise edges.source.error(
            f"{shown(names[0])} and {shown(names[1])} do not seem to be the ends of edges. If they are, give "
            "--kind graph. If each line is a record of a table, name its row and its column with --pairs"
        )


def _check_ends(edges: Grid, columns: list[int]) -> None:
    """For ends that were taken to come first: refuse a list in which a later column is more like one."""
    if _starts_with_count_or_layer(edges.only_columns(slice(columns[0], None))):
        raise edges.source.error(
            "its first column may be a count or a layer, and no node. Name the two columns that matter, as in "
            f"--pairs {columns[0] + 2},{columns[0] + 3}, and add --kind graph if they are the ends of edges"
        )
    for other in range(columns[1] + 1, min(edges.width, columns[1] + 3)):
        first, second, third = (distinct(edges.codes[:, column]) for column in (*columns, other))
        is_named = (edges.sorts[:, other] == TEXT).mean() > 0.5
        if not is_named and (len(edges) < 10 or len(third) < 6):
            continue
        if is_named and _likeness(first, second) and np.isin(third, np.append(first, second)).mean() > 0.5:
            raise edges.source.error(
                f"column {other + 1} names nodes too, as in a list of neighbours, groups or baskets. Give each edge "
                f"a line of its own, or name its ends, as in --kind graph --pairs {columns[0] + 1},{columns[1] + 1}"
            )
        for end, names in zip(columns, (first, second), strict=True):
            ours, theirs = _likeness(first, second), _likeness(names, third)
            if (theirs > 0 == ours) if is_named else theirs > max(0.5, 2 * ours):
                raise edges.source.error(
                    f"columns {end + 1} and {other + 1} have more names in common than the first two, as in a SIF file "
                    f"or a list of layers. Name the ends of the edges, as in --kind graph --pairs {end + 1},{other + 1}"
                )


def _starts_with_count_or_layer(edges: Grid) -> bool:
    """As `uniq -c` writes pairs, and as multiplex networks are kept: layer, node, node, weight."""
    if edges.width < 3 or (edges.sorts[:, 0] != NUMBER).any():
        return False
    if ((edges.sorts[:, 1:3] == TEXT).mean(axis=0) > 0.5).all():
        return True
    layers, tails, heads = edges.codes.T[:3]
    if edges.width != 4 or (tails == heads).any() or not (layers == tails).any():
        return False
    first, second, third = map(distinct, (layers, tails, heads))
    is_sorted = bool((np.diff(edges.values[:, 0]) >= 0).all())
    return is_sorted and len(first) < len(third) and _likeness(second, third) >= _likeness(first, second)


def _likeness(first: NDArray[np.int32], second: NDArray[np.int32]) -> float:
    shared = int(np.isin(first[first != 0], second).sum())
    return shared / (len(first) + len(second) - shared)


def _check_absences(edges: Grid, network: ObservedNetwork, columns: list[int]) -> None:
    """A matrix in long form lists every pair, and its zeros are no edges."""
    is_complete = len(network.edges) == network.nodes * (network.nodes - 1) // (1 if network.directed else 2)
    for column in columns[2:] if is_complete and network.nodes > 3 else ():
        if ((edges.sorts[:, column] >= NUMBER) & (edges.values[:, column] == 0)).any():
            raise edges.source.error(
                "it lists every pair of nodes, some with 0. If those are no edges, give --kind graph or digraph, "
                f"and --pairs {','.join(str(column + 1) for column in columns)}"
            )


def _remarks(edges: Grid, columns: list[int], header: list[str]) -> list[str]:
    notes = []
    if len(edges) > 2 and not np.isin(edges.codes[:, columns[0]], edges.codes[:, columns[1]]).any():
        notes.append("No node is in both columns. To keep the two kinds of node apart, give --kind table.")
    words = np.argwhere(edges.sorts[:, columns] != NUMBER)
    if 0 < len(words) < len(edges) / 4:
        row, side = words[0]
        notes.append(
            f"Most nodes are numbers, but {shown(edges.word(row, columns[side]))} on {edges.place(row)} is not."
        )
    weights = [column for column, word in enumerate(header) if word.lower() == "weight"]
    if zeros := int(((edges.sorts[:, weights] == NUMBER) & (edges.values[:, weights] == 0)).sum()):
        notes.append(f"Every listed edge counts, though {zeros:,} of them had weight 0.")
    others = [column for column, name in enumerate(header[: edges.width]) if _RELATION.fullmatch(plain_name(name))]
    if not header and edges.width > columns[1] + 1 and (edges.sorts[:, columns[1] + 1] == TEXT).all():
        others = [columns[1] + 1] * (not all_distinct(edges.codes[:, columns[1] + 1]))
    for column in others:
        relations = (edges.words[code] for code in distinct(edges.codes[:, column]))
        notes += relation_notes({word for word in relations if "directed" not in word.lower()})
    return notes
