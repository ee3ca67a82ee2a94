"""What if: changed keys, and failures."""

from pathlib import Path
from typing import Any

import networkx as nx
import pytest
from conftest import EXAMPLES

import skein_solver as skein

ACROSS: dict[str, Any] = {"paths": [{"name": "across", "from": (0, 0), "to": (0, 2), "quantity": 5}]}


def test_set_and_vary_take_the_callers_own_nodes(tmp_path: Path) -> None:
    grid = nx.grid_2d_graph(3, 3)
    assert skein.solve(grid, **ACROSS, set={"avoid.nodes": [(0, 1)]}).objective == 20
    frame = skein.sweep(grid, **ACROSS, vary={"paths[0].to": [(0, 1), (2, 2)], "paths[across].count": [1, 3]})
    assert frame["paths[0].to"].tolist() == [(0, 1), (0, 1), (2, 2), (2, 2)]
    assert frame["status"].tolist() == ["optimal", "infeasible"] * 2
    assert frame["objective"].tolist()[::2] == [5, 20]
    frame.attrs["best"].report(tmp_path / "best.svg")  # which fits only its own variant
    with pytest.raises(skein.InputError, match='did you mean "count"'):
        skein.sweep(grid, **ACROSS, vary={"paths[0].cuont": [1, 2]})


def test_failures_of_a_result(tmp_path: Path) -> None:
    result = skein.solve(nx.grid_2d_graph(3, 3), **ACROSS)
    assert skein.failures(result)["lost"].tolist() == [["across"], ["across"]]
    frame = skein.failures(result, each="node", reroute=True, state=tmp_path / "state", output=tmp_path / "f.xlsx")
    assert frame["name"].tolist() == [(0, 0), (0, 2), (0, 1)]
    assert frame["lost_quantity"].tolist() == [5, 5, 0]
    assert frame["paths"][2][0].nodes == [(0, 0), (1, 0), (1, 1), (1, 2), (0, 2)]
    assert sum(link["worst_load"] for link in frame.attrs["links"]) == 30
    assert (tmp_path / "f.xlsx").exists()
    assert skein.resume(tmp_path / "state")["restored"].tolist() == [0, 0, 1]
    assert skein.failures(result, each="node", only=(0, 1))["name"].tolist() == [(0, 1)]


def test_failures_of_files() -> None:
    files = EXAMPLES / "backbone/problem.yaml", EXAMPLES / "backbone/plan.json"
    assert skein.failures(*files, each="duct")["name"][0] == "ridge"
    with pytest.raises(skein.InputError, match='^each: unknown column "dcut"; did you mean "duct"'):
        skein.failures(*files, each="dcut")
