"""A graph's weights, as NetworkX reads them."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import bad_input
from ._graphs import edges_of, from_graph
from ._source import Source, free_heading

Weigh = Callable[[Any, Any, Any], Any]


def by_attribute(graph: Any, name: Any, settings: Mapping[str, Any], bare: bool) -> tuple[Source, str]:
    """Returns a graph whose edges weigh an attribute, or else 1, and that weight's heading. None hides an edge."""
    has_meaning = not isinstance(name, str) or not name.isidentifier() or name.lower() in ("capacity", "hops", "id")
    heading = "weight" if has_meaning else name
    weighed = ((edge, 1 if name is None else edge[-1].get(name, 1)) for edge in edges_of(graph))
    edges = [_with(edge, {heading: weight}, bare) for edge, weight in weighed if weight is not None]
    return from_graph(graph, settings, edges, bare), heading


def by_function(graph: Any, weigh: Weigh, settings: Mapping[str, Any], bare: bool) -> tuple[Source, str]:
    """The same for a function, which is called in each direction of travel."""
    edges, of_edge = edges_of(graph), _Parallel(graph, weigh) if graph.is_multigraph() else weigh
    along = [of_edge(u, v, rest[0]) for u, v, *rest in edges]
    against = along if graph.is_directed() else [of_edge(v, u, rest[0]) for u, v, *rest in edges]
    weighed = [item for item in zip(edges, along, against, strict=True) if item[1] is not None or item[2] is not None]
    if along == against:
        return from_graph(graph, settings, [_with(e, {"weight": w}, bare) for e, w, _ in weighed], bare), "weight"

    # As cost and reverse_cost, in which a negative number closes a direction.
    taken = {key for *_, data in edges for key in data}
    forwards, backwards = free_heading("weight", taken), free_heading("reverse_weight", taken)
    edges = [_with(e, {forwards: _cost(e, w), backwards: _cost(e, back)}, bare) for e, w, back in weighed]
    columns = {**settings.get("columns", {}), "cost": forwards, "reverse_cost": backwards}
    return from_graph(graph, {**settings, "directed": True, "columns": columns}, edges, bare), "cost"


def _with(edge: tuple[Any, ...], weights: Mapping[str, Any], bare: bool) -> tuple[Any, ...]:
    return (*edge[:-1], {**({} if bare else edge[-1]), **weights})


def _cost(edge: tuple[Any, ...], weight: Any) -> Any:
    if isinstance(weight, numbers.Real) and weight < 0:
        raise bad_input("weight", f"the weight of edge {edge[:-1]!r} is {weight}; give 0 or more, or None", weight)
    return -1 if weight is None else weight


class _Parallel:
    """Weighs an edge of a multigraph by its key.

    NetworkX calls the function with all the edges between two nodes, as {key: attributes}, for the least weight among
    them. Each gets its own where calling with it alone agrees with that, and otherwise all get the same.
    """

    def __init__(self, graph: Any, weigh: Weigh) -> None:
        self.graph, self.weigh = graph, weigh
        self.known: dict[tuple[Any, Any], dict[Any, Any]] = {}

    def __call__(self, u: Any, v: Any, key: Any) -> Any:
        if (u, v) not in self.known:
            self.known[u, v] = self._weights(u, v, dict(self.graph[u][v]))
        return self.known[u, v][key]

    def _weights(self, u: Any, v: Any, edges: dict[Any, Any]) -> dict[Any, Any]:
        try:
            least = self.weigh(u, v, edges)
        except KeyError:  # it is written for the attributes of one edge
            return {key: self.weigh(u, v, data) for key, data in edges.items()}
        if len(edges) > 1:
            with contextlib.suppress(LookupError, ValueError):
                own = {key: self.weigh(u, v, {key: data}) for key, data in edges.items()}
                if min((weight for weight in own.values() if weight is not None), default=None) == least:
                    return own
        return dict.fromkeys(edges, least)
