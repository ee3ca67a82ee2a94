import json
import re
import subprocess
from pathlib import Path
from typing import Any

import matplotlib.figure
import nbclient
import nbformat
import networkx as nx
import pytest
from conftest import EXAMPLES, SOUTH, SOUTH_COST, endless

import skein_solver as skein
from skein_solver._process import command


def test_a_result_becomes_frames_pictures_and_files(france: Any, tmp_path: Path) -> None:
    result = skein.solve(france, **SOUTH)
    assert repr(result) == "<skein.Result optimal: 3 paths, objective 354.24>"
    assert result.to_pandas()["cost"].sum() == SOUTH_COST
    lines = result.to_geopandas()
    assert (lines.crs, lines.geometry[0].coords[0]) == ("EPSG:4326", tuple(france.nodes["Paris"].values()))
    assert len(result.plot(matplotlib.figure.Figure().subplots()).lines) == 4
    assert "Toulouse" in (result._repr_svg_() or "")
    result.report(tmp_path / "plan.html")
    assert "<html" in (tmp_path / "plan.html").read_text()

    skein.solve(EXAMPLES / "france/problem.yaml").save(tmp_path / "result.json")
    subprocess.run([command(), "check", EXAMPLES / "france/problem.yaml", tmp_path / "result.json"], check=True)


def test_a_network_without_positions_is_laid_out() -> None:
    result = skein.solve(nx.cycle_graph(6), source=0, target=3, count=2)
    assert len(result.plot(matplotlib.figure.Figure().subplots()).lines) == 3
    with pytest.raises(skein.InputError, match="no position"):
        result.to_geopandas()


def test_an_infeasible_problem_is_a_result() -> None:
    result = skein.solve(nx.barbell_graph(3, 1), source=0, target=6, count=2)
    assert (result.status, result.objective, result.paths, len(result.to_pandas())) == ("infeasible", None, [], 0)
    assert result.reason and result.obstacle and set(result.obstacle.get("nodes", [])) <= {2, 3, 4}


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"count": 3, "max": {"km": 999}, "within": {"minutes": 0.1}}, "--count 3 --max km=999 --within minutes=0.1"),
        ({"count": 5, "least_overlap": True}, "--count 5 --least-overlap"),
        ({"count": 2, "apart": "km", "avoid": "Tours"}, "--count 2 --apart km --avoid Tours"),
        ({"count": 2, "where": "km<=200"}, "--count 2 --where km<=200"),
        ({"via": ["Lyon", "Dijon"], "via_in_order": True}, "--via Lyon --via Dijon --via-in-order"),
    ],
)
def test_a_flag_means_what_it_does_for_the_command(keywords: dict[str, Any], flags: str, tmp_path: Path) -> None:
    file = EXAMPLES / "france/roads.csv"
    line = f"--undirected --from Paris --to Toulouse -o - {flags}".split()
    want = json.loads(subprocess.run([command(), "solve", file, *line], capture_output=True).stdout)
    skein.solve(file, undirected=True, source="Paris", target="Toulouse", output=tmp_path / "r.json", **keywords)
    got = json.loads((tmp_path / "r.json").read_text())
    for key in ("status", "objective", "penalty"):
        assert got.get(key) == want.get(key)


def test_an_earlier_result_is_kept_where_it_can_be() -> None:
    grid = nx.grid_2d_graph(3, 3)
    earlier = skein.solve(grid, source=(0, 0), target=(0, 2), avoid=[(0, 1)])
    later = skein.solve(grid, source=(0, 0), target=(0, 2), previous=earlier)
    assert (later.paths[0].nodes, later.penalty) == (earlier.paths[0].nodes, 0)


def test_a_path_keeps_its_fibre() -> None:
    fibres = nx.MultiGraph([("a", "b", {"id": "new", "km": 5}), ("a", "b", {"id": "old", "km": 9})])
    earlier = skein.solve(fibres, source="a", target="b", minimize="km", avoid={"ids": ["new"]})
    later = skein.solve(fibres, source="a", target="b", minimize="km", previous=earlier)
    assert (later.paths[0].arc_ids, later.penalty) == (["old"], 0)


def test_row_numbers_are_no_ids_to_keep(tmp_path: Path) -> None:
    import geopandas
    from shapely import LineString

    ends = [[(9, 9), (9, 8)], [(0, 0), (1, 0)]]
    lines = geopandas.GeoDataFrame(geometry=[LineString(line) for line in ends], crs=32631)
    request: dict[str, Any] = {"source": {"x": 0, "y": 0}, "target": {"x": 1, "y": 0}}
    earlier = skein.solve(lines, output=tmp_path / "plan.json", **request)
    for previous in (earlier, tmp_path / "plan.json"):
        assert skein.solve(lines.iloc[::-1], previous=previous, **request).penalty == 0


def test_a_frame_of_requests_takes_each_and_scale() -> None:
    import pandas

    demands = pandas.DataFrame({"from": [0], "to": [2]})
    result = skein.solve(nx.cycle_graph(4), paths={"file": demands, "each": {"count": 2}, "scale": 3})
    assert (len(result.paths), result.objective) == (2, 12)


def test_a_sweep_is_a_frame(france: Any, tmp_path: Path) -> None:
    table = skein.sweep(france, regions=[1, 2], seed=range(1, 3), parallel=2, state=tmp_path / "sweep", **SOUTH)
    assert table[["regions", "seed"]].to_numpy().tolist() == [[1, 1], [1, 2], [2, 1], [2, 2]]
    assert table.attrs["best"].objective == SOUTH_COST
    assert skein.resume(tmp_path / "sweep")["objective"].tolist() == table["objective"].tolist()


class Enough(Exception):
    pass


def test_a_stopped_run_is_resumed(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    def stop_at_an_answer(progress: dict[str, Any]) -> None:
        if progress["paths"]:
            raise Enough

    problem = endless()
    with pytest.raises(Enough):
        skein.solve(**problem, state=tmp_path, time_limit="1h", progress=stop_at_an_answer)
    result = skein.resume(tmp_path, problem["network"], time_limit=0.5, progress=True)
    assert result.status == "feasible" and nx.is_path(problem["network"], result.paths[0].nodes)
    assert " paths" in capsys.readouterr().err
    assert result._repr_svg_()


def test_the_notebook_ends_in_a_map(monkeypatch: pytest.MonkeyPatch) -> None:
    package = Path(__file__).parents[1]
    monkeypatch.setenv("PYTHONPATH", str(package))
    notebook = nbformat.read(EXAMPLES / "streets.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": str(package)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"image/svg+xml", "image/png"} <= {kind for output in outputs for kind in output.get("data", {})}
    assert not [output for output in outputs if "Warning" in output.get("text", "")]


def test_the_manuals_examples_run_as_written(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"(?s)```python\n(.*?)```", (EXAMPLES.parent / "docs/python.md").read_text(encoding="utf-8"))
    exec("".join(blocks), {})
    assert (tmp_path / "plan.html").exists()
