"""Graphs and frames are read as their files are, and weights as NetworkX reads them."""

import ast
import graphlib
import random
from pathlib import Path
from typing import Any

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from shapely import LineString

import skein_solver as skein


def test_the_modules_form_no_circle() -> None:
    imports = {}
    for path in Path(skein.__file__).parent.glob("*.py"):
        found = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        imports[path.stem] = {node.module or name.name for node in found if node.level for name in node.names}
    assert "_errors" in list(graphlib.TopologicalSorter(imports).static_order())


def two_way_street() -> Any:
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((v, {"x": 4 + v / 100, "y": 52.0}) for v in (1, 2, 3))
    for u, v, length in [(1, 2, 100.0), (1, 3, 400.0), (3, 2, 500.0)]:
        graph.add_edges_from([(u, v), (v, u)], length=length, oneway=False)
    return graph


def test_a_street_listed_both_ways_is_one_link(tmp_path: Path) -> None:
    graph = two_way_street()
    nx.write_graphml(graph, tmp_path / "town.graphml")
    for network in (graph, nx.to_pandas_edgelist(graph), tmp_path / "town.graphml"):
        with pytest.warns(skein.SolverWarning, match="twins"):
            result = skein.solve(
                network, source="1" if isinstance(network, Path) else 1, target="2", count=2, directed=False
            )
        assert result.objective == 1000
        assert any(decision["about"] == "twins" and "3 pairs" in decision["read_as"] for decision in result.reading)


def test_an_undirected_graph_of_osmnx_keeps_its_one_way_streets() -> None:
    graph = nx.MultiGraph([(1, 2, {"length": 1, "oneway": True, "from": 2, "to": 1})])
    assert [skein.solve(graph, source=u, target=3 - u).status for u in (1, 2)] == ["infeasible", "optimal"]
    with pytest.warns(skein.SolverWarning, match="oneway is not read"):
        assert skein.solve(nx.Graph([(1, 2, {"oneway": True})]), source=2, target=1).status == "optimal"


def test_frames_have_the_conventions_of_files() -> None:
    table = pd.DataFrame({"a_node": [2, 1, 3], "b_node": [1, 3, 2], "direction": [1, 0, 0], "cost": [1, 5, 5]})
    assert [skein.solve(table, source=u, target=3 - u).objective for u in (1, 2)] == [10, 1]
    ends = [{"id": "a", "name": "A"}, {"id": "b", "name": "B"}]
    spans = gpd.GeoDataFrame({"start": ends[:1], "end": ends[1:]}, geometry=[LineString([(0, 0), (1, 1)])], crs=4326)
    assert skein.solve(spans, source="b", target="a").paths[0].nodes == ["b", "a"]
    overpass = [LineString([(0, 0, 0), (1, 0, 0)]), LineString([(1, 0, 9), (2, 0, 9)])]
    with pytest.warns(skein.SolverWarning, match="height"):
        assert skein.solve(gpd.GeoDataFrame(geometry=overpass), source="0 0", target="2 0").status == "infeasible"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(10))
def test_a_weight_function_agrees_with_networkx(kind: Any, seed: int) -> None:
    r = random.Random(seed)
    graph = kind()
    graph.add_nodes_from(range(8))
    for _ in range(24):
        graph.add_edge(*r.sample(range(8), 2), km=r.randint(1, 9))

    def uphill(u: int, v: int, data: Any) -> Any:
        km = min(edge["km"] for edge in data.values()) if graph.is_multigraph() else data["km"]
        return None if u - v == 3 else km + 5 * (v > u)

    try:
        best = nx.shortest_path_length(graph, 7, 0, weight=uphill)
    except nx.NetworkXNoPath:
        with pytest.raises(skein.NoPaths):
            skein.disjoint_paths(graph, 7, 0, k=1, weight=uphill)
        return
    [path] = skein.disjoint_paths(graph, 7, 0, k=1, weight=uphill)
    assert sum(uphill(u, v, graph[u][v]) for u, v in nx.utils.pairwise(path)) == best


def test_parallel_edges_keep_their_own_weights() -> None:
    graph = nx.MultiGraph([(0, 1, {"km": 1}), (0, 1, {"km": 9}), (0, 2, {"km": 2}), (2, 1, {"km": 2})])
    for weigh in (lambda u, v, edges: min(data["km"] for data in edges.values()), lambda u, v, data: data["km"]):
        assert skein.disjoint_paths(graph, 0, 1, weight=weigh) == [[0, 1], [0, 2, 1]]
    assert skein.disjoint_paths(graph, 0, 1, weight=lambda u, v, edges: edges[0]["km"]) == [[0, 1], [0, 1]]


def arrow(cells: list[Any]) -> Any:
    return pd.arrays.ArrowExtensionArray(pa.array(cells))


def test_unused_columns_may_be_of_any_type() -> None:
    frame = pd.DataFrame(
        {
            "from": ["s", "s"],
            "to": ["t", "t"],
            "cost": pd.arrays.SparseArray([0.0, 2.5], fill_value=0.0),
            "tube": arrow([["a", "b"], ["b"]]),
            "about": arrow([{"owner": "x"}, None]),
            "pairs": pd.arrays.ArrowExtensionArray(pa.array([[("k", 1)], []], pa.map_(pa.string(), pa.int8()))),
            "blob": arrow([b"\xff", None]),
            "half": np.array([0.5, 1.5], dtype="float16"),
            "lanes": pd.arrays.SparseArray([0, 3]),
            "note": pd.arrays.SparseArray([None, "x"]),
            "span": pd.interval_range(0, 2),
            "took": pd.to_timedelta([1, 2], unit="min"),
            "phase": [1j, 2j],
        }
    )
    assert skein.solve(frame, source="s", target="t", count=2).objective == 2.5
    assert skein.solve(frame, source="s", target="t", count=2, apart="tube").status == "infeasible"
    for network in (frame, [{"from": "s", "to": "t", "took": np.timedelta64(5, "ns")}]):
        with pytest.raises(skein.InputError, match="duration"):
            skein.solve(network, source="s", target="t", minimize="took")


@pytest.mark.parametrize(
    "crs", ["EPSG:4258", "epsg:4269", 6706, "+proj=longlat +datum=WGS84", "WGS84", {"init": "epsg:4326"}]
)
def test_a_crs_in_any_spelling_gives_km(crs: Any) -> None:
    graph = nx.Graph([(1, 2)], crs=crs)
    graph.add_nodes_from([(1, {"x": 10.0, "y": 45.0}), (2, {"x": 10.0, "y": 46.0})])
    assert skein.solve(graph, source=1, target=2, minimize="km").objective == pytest.approx(111.195, abs=1e-3)
