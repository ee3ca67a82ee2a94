"""A random network gives the same answers from Python as from its file."""

import json
import random
from pathlib import Path
from typing import Any

import geopandas as gpd
import networkx as nx
import pandas as pd
import pytest
from shapely import LineString

import skein_solver as skein

pytestmark = pytest.mark.filterwarnings("ignore::skein_solver.SolverWarning")


def random_links(r: random.Random) -> list[dict[str, Any]]:
    links = []
    for _ in range(16):
        u, v = r.sample("abcdefg", 2)
        links.append({"u": u, "v": v, "cost": r.randint(1, 99), "active": r.random() < 0.8})
    if r.random() < 0.5:
        links += [{**link, "u": link["v"], "v": link["u"]} for link in links]
    return links


def answers(network: Any, **settings: Any) -> list[Any]:
    results = [
        skein.solve(network, source="a", target="g", count=count, disjoint="arc", **settings) for count in (1, 2)
    ]
    return [(result.status, result.objective) for result in results]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph(kind: Any, seed: int, tmp_path: Path) -> None:
    graph = kind((link.pop("u"), link.pop("v"), link) for link in random_links(random.Random(seed)))
    graph.add_nodes_from("ag")
    nx.write_graphml(graph, tmp_path / "n.graphml")
    (tmp_path / "n.json").write_text(json.dumps(nx.node_link_data(graph)))
    for settings in ({}, {"directed": False}):
        for name in ("n.graphml", "n.json"):
            assert answers(graph, **settings) == answers(tmp_path / name, **settings)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "marks", [{}, {"direction": [-1, 0, 1]}, {"directed": [True, False]}, {"oneway": ["FT", "TF", "B"]}]
)
def test_a_frame(marks: dict[str, list[Any]], seed: int, tmp_path: Path) -> None:
    r = random.Random(seed)
    links = [*random_links(r), {"u": "a", "v": "g", "cost": 500, "active": True}]
    frame = pd.DataFrame([{**link, **{key: r.choice(values) for key, values in marks.items()}} for link in links])
    shapes = [LineString([(ord(u), 0), (100, 1), (ord(v), 0)]) for u, v in zip(frame.u, frame.v, strict=True)]
    lines = gpd.GeoDataFrame(frame, geometry=shapes, crs=4326)
    frame.to_csv(tmp_path / "n.csv", index=False)
    frame.to_parquet(tmp_path / "n.parquet")
    lines.to_file(tmp_path / "n.gpkg")
    for settings in ({}, {"directed": False}, {"directed": True}):
        for network, name in ((frame, "n.csv"), (frame, "n.parquet"), (lines, "n.gpkg")):
            assert answers(network, **settings) == answers(tmp_path / name, **settings)
