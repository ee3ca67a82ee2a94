"""NetworkX's four classes of graph."""

from __future__ import annotations

import itertools
import math
import struct
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import SolverWarning
from ._names import Names
from ._source import Source, codes, crs_name, free_heading, is_geographic
from ._table import RowNames, Table


def edges_of(graph: Any) -> list[tuple[Any, ...]]:
    return list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))


def from_graph(
    graph: Any, settings: Mapping[str, Any], edges: list[tuple[Any, ...]] | None = None, bare: bool = False
) -> Source:
    """Takes a graph, or some edges in place of its own. `bare` leaves out the attributes of all else."""
    edges = edges_of(graph) if edges is None else edges
    names = Names(list(graph))
    source = Source({"directed": graph.is_directed()}, names=names, crs=None if bare else graph.graph.get("crs"))
    source.knows_direction = True
    if graph.is_multigraph():
        source.edge_keys = [edge[2] for edge in edges]
    if source.crs is not None:
        source.keys["geographic"] = is_geographic(source.crs)

    records = [edge[-1] for edge in edges]
    headings = set(itertools.chain.from_iterable(records))
    if not graph.is_directed() and "directed" not in settings and {"oneway", "from"} <= headings:
        del source.keys["directed"]  # OSMnx keeps each street's own start, so the marks hold as in its files
        source.keys["oneway"] = "direction"
    elif not graph.is_directed() and "directed" not in settings and any(map(_is_one_way, records)):
        message = "oneway is not read, since an undirected graph does not say which way; give a directed one"
        warnings.warn(message, SolverWarning, stacklevel=2)
    ends = free_heading("from", headings), free_heading("to", headings)
    number = {node: i for i, node in enumerate(names.nodes)}
    tails, heads = ([number[edge[side]] for edge in edges] for side in (0, 1))
    arcs = Table("arcs", len(edges), "the graph", _EdgeNames(names, tails, heads, source.edge_keys))
    arcs.add_words(ends[0], codes(tails), names.texts)
    arcs.add_words(ends[1], codes(heads), names.texts)
    arcs.add_records(records)
    nodes = [{} if bare else _with_position(data) for _, data in graph.nodes(data=True)]
    if "geometry" in headings and all(node.get("x") is not None and node.get("y") is not None for node in nodes):
        places = [(float(node["x"]), float(node["y"])) for node in nodes]
        lines = [_line(places[u], places[v], data) for u, v, data in zip(tails, heads, records, strict=True)]
        arcs.add_shapes(lines, crs_name(source.crs))
    source.add_arcs(arcs, ends, settings)

    if "nodes" not in settings:
        heading = free_heading("id", itertools.chain.from_iterable(nodes))
        table = Table("nodes", len(nodes), "the graph's nodes", RowNames("node {!r}", names.nodes))
        table.add_words(heading, codes(range(len(nodes))), names.texts)
        table.add_records(nodes)
        source.add_node_table(table, heading)
    return source


def _is_one_way(data: Mapping[str, Any]) -> bool:
    return str(data.get("oneway")).lower() in ("true", "yes", "1", "-1")


class _EdgeNames:
    def __init__(self, names: Names, tails: list[int], heads: list[int], keys: Sequence[Any] | None) -> None:
        self.nodes, self.tails, self.heads, self.keys = names.nodes, tails, heads, keys

    def __call__(self, row: int) -> str:
        key = () if self.keys is None else (self.keys[row],)
        return f"edge {(self.nodes[self.tails[row]], self.nodes[self.heads[row]], *key)!r}"


def _with_position(data: Mapping[str, Any]) -> Mapping[str, Any]:
    """NetworkX keeps a position as pos, and OSMnx as x and y."""
    position = data.get("pos")
    if "x" in data or isinstance(position, str) or not hasattr(position, "__len__") or len(data["pos"]) < 2:
        return data
    return {key: value for key, value in data.items() if key != "pos"} | {"x": data["pos"][0], "y": data["pos"][1]}


def _line(start: tuple[float, float], end: tuple[float, float], data: Mapping[str, Any]) -> bytes:
    """Returns an edge's course from its first node on, in well-known binary. OSMnx gives a straight one none."""
    geometry = data.get("geometry")
    points = [start, end]
    if geometry is not None and getattr(geometry, "geom_type", "") == "LineString" and not geometry.is_empty:
        points = [point[:2] for point in geometry.coords]
        if math.dist(points[-1], start) < math.dist(points[0], start):
            points.reverse()
    return struct.pack(f"<BII{2 * len(points)}d", 1, 2, len(points), *itertools.chain.from_iterable(points))
