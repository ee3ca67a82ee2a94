"""Mistakes speak of the caller's own nodes, rows and keywords."""

import re
import subprocess
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest

import skein_solver as skein
from skein_solver._process import command
from skein_solver._solve import KEYWORDS


def mistake(network: Any, **keywords: Any) -> skein.Mistake:
    with pytest.raises(ValueError) as caught:
        skein.solve(network, **keywords)
    assert isinstance(caught.value, skein.InputError)
    assert not re.search(r"skein-python|<(arcs|nodes|paths|problem)>|--\w", str(caught.value))
    return caught.value.mistakes[0]


def test_a_misspelt_name_gets_a_suggestion(france: Any) -> None:
    found = mistake(france, paths=[{"from": "Paris", "to": "Tolouse"}])
    assert (found.place, found.value, found.suggestion) == ("paths[0].to", "Tolouse", "Toulouse")
    assert found.message == 'paths[0].to: unknown node "Tolouse"; did you mean "Toulouse"?'
    assert mistake(france, source="Paris", target="Nice", minimize="cots").suggestion == "cost"
    assert mistake(france, source="Paris", target="Nice", time_limt=1).suggestion == "time_limit"
    assert mistake(nx.grid_2d_graph(2, 2), source=(0, 0), target=(1, 2)).suggestion in [(1, 0), (1, 1)]


def test_a_bad_cell_is_found_by_its_edge_or_row() -> None:
    graph = nx.MultiDiGraph([(0, 1, {"km": 1, "note": "two\nlines"}), (1, (2, 3), {"km": -4})])
    assert mistake(graph, source=0, target=1, minimize="km").message.startswith("edge (1, (2, 3), 0): ")
    frame = pd.DataFrame({"from": [0, 1, 2], "to": [1, 2, 3], "km": [1, 2, None]}, index=["a", "b", "c"])
    for network in (frame, skein.Network(frame)):
        found = mistake(network, source=0, target=1, minimize="km")
        assert found.message.startswith("row 'c' of the frame: ") and "km" in found.message
    requests = pd.DataFrame({"from": [0, 0], "to": [1, 9]}, index=[10, 20])
    assert mistake(frame, paths=requests).message.startswith("row 20 of paths: ")


@pytest.mark.parametrize(
    ("keywords", "place"),
    [
        ({"time_limit": -1}, "time_limit"),
        ({"gap": float("nan")}, "gap"),
        ({"regions": [1, 2]}, "regions"),
        ({"count": object()}, "paths[0].count"),
        ({"max": 3}, "max"),
        ({"paths": []}, "from"),
        ({"disjoint": "all"}, "disjoint"),
        ({"workers": 0}, None),
        ({"report": "plan.doc"}, None),
    ],
)
def test_a_bad_keyword_is_named(keywords: dict[str, Any], place: str | None) -> None:
    assert mistake(nx.path_graph(2), source=0, target=1, **keywords).place == place


@pytest.mark.parametrize("network", [7, [(0, 1)], [], [{"a": 0, "b": 1}], pd.DataFrame(), nx.Graph(), {}, "none.csv"])
def test_what_is_no_network_is_refused(network: Any) -> None:
    assert mistake(network, source=0, target=1).message


def test_an_output_never_replaces_an_input(tmp_path: Path) -> None:
    (file := tmp_path / "arcs.csv").write_text("from,to\nA,B\n")
    assert "overwritten" in mistake(file, source="A", target="B", report=file).message


def test_warnings_are_python_warnings() -> None:
    with pytest.warns(skein.SolverWarning, match="Lyon") as caught:
        result = skein.solve(nx.path_graph(["Lyon", "lyon", "Nice"]), source="Lyon", target="Nice")
    assert (caught[0].filename, str(caught[0].message)) == (__file__, result.warnings[0])


def test_every_flag_of_solve_and_sweep_is_a_keyword() -> None:
    usage = subprocess.check_output([command(), "sweep", "--help"], text=True)
    flags = re.findall(r"(?m)^(?:  -\w, | {6})--([\w-]+)", usage.partition("Flags:")[2])
    assert len(flags) > 30
    assert {flag.replace("-", "_") for flag in flags} - {"help", "vary", *KEYWORDS} == set()
