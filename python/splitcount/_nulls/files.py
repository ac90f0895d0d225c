"""The table or the network in a file. Its draws come in the type that holds its names."""

from __future__ import annotations

import dataclasses
import functools
import importlib.util
import os
from collections.abc import Callable, Mapping
from typing import Any

from splitcount._formats import observe
from splitcount._kinds.margins.named_pairs import positions_of
from splitcount._kinds.margins.observations import ObservedNetwork, ObservedTable
from splitcount._kinds.margins.pairs import forbidden_pairs
from splitcount._model import limits
from splitcount._model.errors import InputError
from splitcount._nulls import networks, tables
from splitcount._nulls.keeps import check_fits
from splitcount._nulls.observed import Observed, Rebuild, of_network, of_table
from splitcount._nulls.strata import is_name, numbered_groups


def of_file(path: str | os.PathLike[str], keep: str, strata: Any, forbidden: Any, how: Mapping[str, Any]) -> Observed:
    source = "standard input" if path == "-" else os.fsdecode(path)
    column = str(strata) if is_name(strata) else None
    seen = observe(path, **how, groups=column)
    try:
        if isinstance(seen, ObservedNetwork):
            networks.check_options(keep, strata, seen.directed, is_file=True)
            pairs = forbidden_pairs(positions_of(forbidden, seen.names, seen.names), (seen.nodes, seen.nodes))
            observed = of_network(seen, keep, pairs, _on_demand(lambda: _as_graph(seen)))
        else:
            check_fits(keep, "table", is_file=True)
            groups = numbered_groups(strata if column is None else seen.groups, seen.shape[0], seen.row_names)
            cells = forbidden_pairs(positions_of(forbidden, seen.row_names, seen.column_names), seen.shape)
            observed = of_table(seen, keep, cells, groups, _on_demand(lambda: _as_table(seen, keep, column)))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return dataclasses.replace(observed, source=source, remarks=seen.remarks)


def _on_demand(make: Callable[[], Rebuild]) -> Rebuild:
    """A named statistic needs no objects, and so none of their libraries."""
    once = functools.cache(make)
    return lambda entries: once()(entries)


def _as_graph(network: ObservedNetwork) -> Rebuild:
    import networkx as nx

    names = network.names if network.names and len(set(network.names)) == network.nodes else range(network.nodes)
    graph: nx.Graph[Any] = nx.DiGraph() if network.directed else nx.Graph()
    graph.add_nodes_from(names)
    return networks.as_networkx(graph)


def _as_table(table: ObservedTable, keep: str, groups_column: str | None) -> Rebuild:
    if table.shape[0] * table.shape[1] > limits.CELLS:
        from scipy.sparse import csr_array

        return tables.as_sparse(table, keep, csr_array)
    if not (table.row_names or table.column_names) or importlib.util.find_spec("pandas") is None:
        return tables.as_array(table, keep)
    import pandas as pd

    names = table.row_names, table.column_names
    index, columns = (pd.Index(list(it or range(size))) for it, size in zip(names, table.shape, strict=True))
    frame = tables.as_frame(table, keep, index, columns)
    return frame if groups_column is None else tables.with_column(frame, 0, groups_column, list(table.groups or ()))
