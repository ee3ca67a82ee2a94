"""Results, with the caller's own nodes and edges."""

from __future__ import annotations

import base64
import copy
import importlib
import pathlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from ._errors import InputError, SolverError
from ._problem import Problem
from ._process import Message
from ._source import file_name

if TYPE_CHECKING:
    from os import PathLike

    import geopandas
    import pandas
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Path:
    """One routed path."""

    name: str
    """That of its request."""
    nodes: list[Any]
    edges: list[Any]
    """(u, v) in the path's direction, or (u, v, key) in a multigraph; for a frame, the labels of its rows."""
    lengths: dict[str, float]
    """In hops, and in each weight that the problem uses."""
    arcs: list[int]
    """The edges by their number, from 0."""
    arc_ids: list[str] | None = None
    """The edges by their id, if they have one."""


def path_of(path: Message, problem: Problem) -> Path:
    source = problem.source
    nodes = list(map(source.names.node, path["nodes"]))
    return Path(path["name"], nodes, source.edges(path, nodes), path["lengths"], path["arcs"], path.get("arc_ids"))


def optional(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {error.name}, which the extra skein-solver[{extra}] has") from error


class Result:
    """The outcome of a run. Its attributes are the keys of the result file; one that the file leaves out is None."""

    def __init__(self, data: Message, problem: Problem) -> None:
        self._data, self._problem = data, problem
        terms, names = problem.terms, problem.source.names
        self.status: Literal["optimal", "feasible", "infeasible", "unknown"] = data["status"]
        self.objective: float | None = data.get("objective")
        self.bound: float | None = data.get("bound")
        self.paths_bound: int | None = data.get("paths_bound")
        self.penalty: int | None = data.get("penalty")
        self.penalty_bound: int | None = data.get("penalty_bound")
        self.reason: str | None = terms.text(data["reason"]) if "reason" in data else None
        self.paths = [path_of(path, problem) for path in data["paths"]]
        self.shared: list[dict[str, Any]] = [
            {**thing, "name": names.node(thing["name"])} if thing["kind"] == "node" else thing
            for thing in data.get("shared", [])
        ]
        self.moved: list[str] = data.get("moved", [])
        self.unrouted: list[dict[str, Any]] = data.get("unrouted", [])
        self.warnings = [
            terms.text(warning)
            for warning in data.get("warnings", [])
            if not (problem.source.knows_direction and '"oneway" is not read' in warning)
        ]
        self.reading: list[dict[str, str]] = [
            {key: terms.text(text) for key, text in decision.items()} for decision in data.get("reading", [])
        ]
        self.obstacle: dict[str, Any] | None = data.get("obstacle")
        if self.obstacle and "nodes" in self.obstacle:
            self.obstacle = {**self.obstacle, "nodes": list(map(names.node, self.obstacle["nodes"]))}
        self.nearest: dict[str, Any] | None = data.get("nearest")
        if self.nearest:
            self.nearest = {**self.nearest, "paths": [path_of(path, problem) for path in self.nearest["paths"] or []]}
        self.timeline: list[dict[str, Any]] = data.get("timeline", [])
        self.stats: dict[str, Any] = data["stats"]
        self.jobs: list[dict[str, Any]] = data.get("jobs", [])

    def __deepcopy__(self, memo: object) -> Result:
        return self  # pandas copies a frame's attrs at every step, and this holds a whole network

    def __repr__(self) -> str:
        if self.objective is None:
            return f"<skein.Result {self.status}: {self.reason}>"
        count = f"{len(self.paths):,} path{'' if len(self.paths) == 1 else 's'}"
        bound = "" if self.status == "optimal" else f", bound {self.bound:.10g}"
        penalty = f", penalty {self.penalty}" if self.penalty else ""
        return f"<skein.Result {self.status}: {count}{penalty}, objective {self.objective:.10g}{bound}>"

    def _repr_svg_(self) -> str | None:
        try:
            return self._render(".svg")
        except (InputError, SolverError):  # its files have changed; the notebook shows the text instead
            return None

    def _render(self, extension: str) -> str:
        return str(self._problem.ask("report", result=self._data, path=extension, title="skein"))

    def to_dict(self) -> dict[str, Any]:
        """Returns the content of the result file, in which nodes are text."""
        return copy.deepcopy(self._data)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the result file, which `skein check`, `skein report` and `previous` take."""
        self._problem.ask("save", result=self._data, path=file_name(path))

    def report(self, path: str | PathLike[str], title: str | None = None) -> None:
        """Writes a report in the format that the file's name gives, such as .html, .svg, .gpkg or .xlsx."""
        self._problem.ask("report", result=self._data, path=file_name(path), title=title or pathlib.Path(path).stem)

    def to_pandas(self) -> pandas.DataFrame:
        """Returns a row for each path: its name, ends, lengths, nodes and edges."""
        columns: dict[str, list[Any]] = {
            "name": [path.name for path in self.paths],
            "from": [path.nodes[0] for path in self.paths],
            "to": [path.nodes[-1] for path in self.paths],
        }
        for weight in self.paths[0].lengths if self.paths else ():
            heading = f"length_{weight}" if weight in ("name", "from", "to", "nodes", "edges", "geometry") else weight
            columns[heading] = [path.lengths[weight] for path in self.paths]
        columns |= {"nodes": [path.nodes for path in self.paths], "edges": [path.edges for path in self.paths]}
        return optional("pandas", "pandas").DataFrame(columns)

    def to_geopandas(self) -> geopandas.GeoDataFrame:
        """Returns `to_pandas` with each path's line, in the network's coordinate reference system."""
        geopandas = optional("geopandas", "geopandas")
        drawn = self._problem.ask("lines", result=self._data)
        crs = self._problem.source.crs or drawn["crs"] or ("EPSG:4326" if drawn["geographic"] else None)
        lines = [optional("shapely", "geopandas").LineString(_points(line)) for line in drawn["paths"]]
        return geopandas.GeoDataFrame(self.to_pandas(), geometry=lines, crs=crs)

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the paths on the network with matplotlib. Further keywords style the paths' lines."""
        numpy = optional("numpy", "plot")
        ax = ax or optional("matplotlib.pyplot", "plot").subplots()[1]
        drawn = self._problem.ask("draw", result=self._data)
        network = _points(drawn["network"])
        ax.plot(*network.T, color="0.8", linewidth=0.6, zorder=1)
        for path, line in zip(self.paths, drawn["paths"], strict=True):
            ax.plot(
                *_points(line).T, **{"linewidth": 2, "marker": "o", "markevery": [0, -1], "label": path.name, **style}
            )
        latitude = numpy.nanmean(network[:, 1]) if drawn["geographic"] and len(network) else 0
        ax.set_aspect(1 / numpy.cos(numpy.radians(latitude)))
        ax.set_axis_off()
        return ax


def _points(encoded: str | None) -> Any:
    return optional("numpy", "plot").frombuffer(base64.b64decode(encoded or "")).reshape(-1, 2)


class NoPaths(Exception):
    """It is proven that the paths do not exist. `result` says why."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return self.result.reason or ""
