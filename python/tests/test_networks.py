"""Every kind of network gives back the caller's own nodes and edges."""

import dataclasses
import itertools
import pickle
from pathlib import Path
from typing import Any

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, SOUTH, SOUTH_COST
from shapely import LineString, MultiLineString

import skein_solver as skein


def test_every_kind_of_network_gives_the_same_optimum(france: Any, roads: Any) -> None:
    file = EXAMPLES / "france/roads.csv"
    results = [
        skein.solve(france, **SOUTH),
        skein.solve(nx.MultiGraph(france), **SOUTH),
        skein.solve(france.to_directed(), **SOUTH),
        skein.solve(skein.Network(france), **SOUTH),
        skein.solve(roads, directed=False, **SOUTH),
        skein.solve(roads.convert_dtypes().set_index(["from", "to"]), undirected=True, **SOUTH),
        skein.solve(roads.rename(columns={"from": 0, "to": 1}), columns={"from": 0, "to": 1}, directed=False, **SOUTH),
        skein.solve(roads.to_dict("records"), directed=False, **SOUTH),
        skein.solve(file, directed=False, **SOUTH),
        skein.solve({"arcs": str(file), "directed": False}, **SOUTH),
        skein.solve(skein.Network(file, directed=False), **SOUTH),
        skein.solve(EXAMPLES / "france/problem.yaml"),
    ]
    assert [(result.status, result.objective) for result in results] == [("optimal", SOUTH_COST)] * len(results)


@dataclasses.dataclass(frozen=True)
class Site:
    number: int

    def __str__(self) -> str:
        return "site"


ODD_NODES: list[Any] = [
    *(1, "1", "'1'", 1.5, (1, 2), "(1, 2)", ((0, 1), "x"), frozenset({1}), 2**70, 2**70 + 1, Site(1), Site(2), b"1"),
    *("", " ", "a", " a", "a\nb", "a b", 'say "a, b"', "#", "null", "\u00e9", "e\u0301", "\ud800", "x" * 5000, "Total"),
]


@pytest.mark.filterwarnings("ignore::skein_solver.SolverWarning")
@pytest.mark.parametrize("kind", ["graph", "frame", "list"])
def test_nodes_stay_the_callers_own(kind: str) -> None:
    records = [{"from": u, "to": v} for u, v in itertools.pairwise(ODD_NODES)]
    network = {"graph": nx.path_graph(ODD_NODES), "frame": pd.DataFrame(records, dtype=object), "list": records}[kind]
    stops = {"nodes": ODD_NODES[1:5], "arcs": [("1", "'1'")]}
    [path] = skein.solve(network, [{"from": 1, "to": ODD_NODES[-1], "via": stops}]).paths
    assert [(type(node), node) for node in path.nodes] == [(type(node), node) for node in ODD_NODES]


def test_a_tuple_is_a_node_and_a_list_is_a_choice() -> None:
    grid = nx.grid_2d_graph(3, 3)
    assert skein.solve(grid, source=(0, 0), target=[(2, 2), (0, 1)]).paths[0].edges == [((0, 0), (0, 1))]
    requests = pd.DataFrame({"from": [(0, 0)], "to": [[(2, 2), (0, 2)]], "avoid": [(0, 1)], "max_hops": [4]})
    assert skein.solve(grid, requests).objective == 4
    assert skein.solve(nx.path_graph(4), source=np.int64(0), target=(3, 2)).paths[0].nodes == [0, 1, 2]


def test_edges_are_keys_of_a_multigraph_and_labels_of_a_frame() -> None:
    graph = nx.MultiGraph()
    graph.add_edges_from([("b", "a", "dear", {"cost": 9}), ("b", "a", "cheap", {"cost": 1}), ("b", "c", {"cost": 1})])
    assert skein.solve(graph, source="a", target="c").paths[0].edges == [("a", "b", "cheap"), ("b", "c", 0)]
    frame = pd.DataFrame({"u": [1, 1, 2], "v": [2, 2, 3], "cost": [9, 1, 1]}, index=["x", "y", "z"])
    [path] = skein.solve(frame, source=1, target=3).paths
    assert (path.nodes, path.edges) == ([1, 2, 3], ["y", "z"])


def test_cells_of_any_type_serve_the_rules() -> None:
    frame = pd.DataFrame(
        {
            "from": ["s", "s", "s", "s"],
            "to": ["t", "t", "t", "t"],
            "cost": np.array([0.1, 0.2, 0.3, 0.05], dtype="float32"),
            "duct": [[7, 8], (8,), None, []],
            "lit": [True, True, True, False],
        }
    )
    rules: dict[str, Any] = {
        "source": "s",
        "target": "t",
        "count": 2,
        "apart": "duct",
        "where": {"lit": {"is": [True]}},
    }
    result = skein.solve(frame, **rules)
    assert sorted(path.edges for path in result.paths) == [[0], [2]]
    assert result.objective == pytest.approx(0.4, 1e-12)
    graph = nx.from_pandas_edgelist(frame, "from", "to", edge_attr=True, create_using=nx.MultiGraph)
    assert sorted(path.arcs for path in skein.solve(graph, **rules).paths) == [[0], [2]]


def test_attributes_named_like_the_ends_are_only_attributes() -> None:
    graph = nx.DiGraph([(1, 2, {"from": "Paris", "to": "Nice", "source": "survey", "note": {"any": "thing"}})])
    graph.nodes[1]["id"] = "other"
    assert skein.solve(graph, source=1, target=2).paths[0].nodes == [1, 2]


def test_nodes_may_be_a_frame_or_a_list() -> None:
    arcs = [{"from": 1, "to": 2, "ms": 1}, {"from": 2, "to": 3, "ms": 1}]
    nodes = pd.DataFrame({"ms": [10, 20, 30]}, index=[1, 2, 3])
    for given in (nodes, nodes.reset_index(names="id"), nodes.reset_index(names="id").to_dict("records")):
        assert skein.solve(arcs, source=1, target=3, nodes=given, node_weights=["ms"], minimize="ms").objective == 62


def test_lines_keep_their_shape_and_their_reference_system(tmp_path: Path) -> None:
    bend = LineString([(500000, 5000000), (500030, 5000040), (500060, 5000000)])
    pieces = MultiLineString([[(0, 0), (1, 1)], [(5, 5), (6, 6)]])
    tail = LineString([(500060, 5000100), (500060, 5000000)])
    frame = gpd.GeoDataFrame(geometry=[pieces, bend, tail], index=["pieces", "bend", "tail"], crs=32631)
    result = skein.solve(frame, source={"x": 500000, "y": 5000000}, target={"x": 500060, "y": 5000100})
    assert (result.objective, result.paths[0].edges) == (200, ["bend", "tail"])
    lines = result.to_geopandas()
    assert (lines.crs, lines.length[0]) == (frame.crs, 200)
    result.report(tmp_path / "plan.geojson")
    assert gpd.read_file(tmp_path / "plan.geojson").crs == frame.crs


def test_a_loaded_network_is_a_snapshot_and_can_be_pickled(france: Any) -> None:
    network = skein.Network(france)
    france.clear()
    assert (network.summary["nodes"], network.summary["arcs"]) == (37, 58)
    copy = pickle.loads(pickle.dumps(skein.solve(network, **SOUTH)))
    del network
    assert copy.objective == SOUTH_COST
    assert len(copy.to_geopandas()) == 3


def test_osmnx_graphs_and_frames_are_read_as_they_are() -> None:
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([(1, {"x": 4.0, "y": 52.0}), (2, {"x": 4.01, "y": 52.0})])
    graph.add_edge(1, 2, osmid=[7, 8], oneway=True, length=700.0, reversed=[True, False], lanes="2")
    assert skein.solve(graph, source=1, target=2).paths[0].edges == [(1, 2, 0)]
    edges = nx.to_pandas_edgelist(graph, "u", "v", edge_key="key").set_index(["u", "v", "key"])
    frame = gpd.GeoDataFrame(edges, geometry=[LineString([(4, 52), (4.005, 52.001), (4.01, 52)])], crs=4326)
    result = skein.solve(frame, source=1, target=2)
    assert (result.paths[0].edges, len(result.to_geopandas().geometry[0].coords)) == ([(1, 2, 0)], 3)
    assert skein.solve(frame, source=2, target=1).status == "infeasible"
