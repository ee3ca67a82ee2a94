"""disjoint_paths against NetworkX's minimum-cost flow."""

import collections
import itertools
import random
from typing import Any

import networkx as nx
import pytest

import skein_solver as skein

CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def random_graph(seed: int, nodes: int) -> Any:
    draw = random.Random(seed)
    graph = CLASSES[seed % 4]()
    graph.add_nodes_from(range(nodes))
    for _ in range(draw.randint(2 * nodes, 5 * nodes)):
        weight = {"km": draw.randint(0, 20)} if draw.random() < 0.95 else {}
        graph.add_edge(draw.randrange(nodes), draw.randrange(nodes), capacity=0, **weight)
    return graph


def least_cost(graph: Any, source: int, target: int, k: int, disjoint: str) -> int | None:
    split = nx.MultiDiGraph()
    for node in graph:
        split.add_edge((node, "in"), (node, "out"), capacity=1 if disjoint == "node" else k, weight=0)
    for u, v, km in graph.edges(data="km", default=1):
        for tail, head in [(u, v)] if graph.is_directed() else [(u, v), (v, u)]:
            split.add_edge((tail, "out"), (head, "in"), capacity=1, weight=km)
    split.nodes[source, "out"]["demand"], split.nodes[target, "in"]["demand"] = -k, k
    try:
        return int(nx.min_cost_flow_cost(split))
    except nx.NetworkXUnfeasible:
        return None


def cost_of(graph: Any, paths: list[list[int]]) -> int:
    """Gives each step an edge of its own, the cheapest first, and fails if there are too few."""
    pair: Any = tuple if graph.is_directed() else frozenset
    edges = collections.defaultdict[Any, list[int]](list)
    for u, v, km in graph.edges(data="km", default=1):
        edges[pair((u, v))].append(km)
    for weights in edges.values():
        weights.sort(reverse=True)
    return sum(edges[pair(step)].pop() for path in paths for step in itertools.pairwise(path))


def test_agrees_with_minimum_cost_flow() -> None:
    outcomes = collections.Counter[bool]()
    for seed in range(1000):
        draw = random.Random(-seed)
        graph = random_graph(seed, 40 if seed % 25 == 0 else draw.randint(3, 14))
        k, disjoint = draw.randint(1, 3), draw.choice(["node", "edge"])
        want = least_cost(graph, 0, 1, k, disjoint)
        outcomes[want is None] += 1
        if want is None:
            with pytest.raises(skein.NoPaths):
                skein.disjoint_paths(graph, 0, 1, k, "km", disjoint)
            continue
        paths = skein.disjoint_paths(graph, 0, 1, k, "km", disjoint)
        assert [(path[0], path[-1]) for path in paths] == [(0, 1)] * k, seed
        assert cost_of(graph, paths) == want, seed
        inner = [node for path in paths for node in path[1:-1]]
        assert disjoint == "edge" or len(set(inner)) == len(inner), seed
    assert min(outcomes[True], outcomes[False]) > 100


def test_weights_are_read_as_networkx_reads_them() -> None:
    graph = nx.Graph([("s", "t", {"weight": 5, "capacity": 1}), ("s", "a", {"capacity": 3}), ("a", "t")])
    assert skein.disjoint_paths(graph, "s", "t", 1) == [["s", "a", "t"]]
    assert skein.disjoint_paths(graph, "s", "t", 1, weight=None) == [["s", "t"]]
    assert skein.disjoint_paths(graph, "s", "t", 1, weight="capacity") == [["s", "t"]]
    assert skein.disjoint_paths(graph, "s", "t", "max") == [["s", "a", "t"], ["s", "t"]]
    assert skein.disjoint_paths(graph, "s", "t", "max", weight=lambda u, v, data: data.get("weight")) == [["s", "t"]]
    assert skein.disjoint_paths(graph, "s", "t", 1, avoid=["a"]) == [["s", "t"]]


def test_no_paths_says_why() -> None:
    graph = nx.Graph(["sa", "sb", ("a", "bridge"), ("b", "bridge"), ("bridge", "c"), "ct", ("bridge", "t")])
    with pytest.raises(skein.NoPaths, match="bridge") as caught:
        skein.disjoint_paths(graph, "s", "t")
    assert caught.value.result.status == "infeasible"
    with pytest.raises(skein.NoPaths):
        skein.disjoint_paths(nx.empty_graph(2), 0, 1, 1)


def test_a_weight_that_no_edge_has_is_pointed_out() -> None:
    with pytest.warns(skein.SolverWarning, match="'kn'"):
        skein.disjoint_paths(nx.Graph([(0, 1, {"km": 2})]), 0, 1, 1, "kn")
