"""A study of failures as frames, with the caller's own nodes."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from ._errors import SolverWarning
from ._problem import Problem
from ._process import Message
from ._result import optional, path_of

if TYPE_CHECKING:
    import pandas

COLUMNS = ("kind", "name", "from", "to", "hit", "lost", "lost_quantity", "paths_hit", "arcs", "nodes")
REROUTED = ("restored", "status", "paths")
LINK_COLUMNS = ("arc", "id", "from", "to", "capacity", "load", "worst_load", "worst_failure")


def failure_frame(table: Message, problem: Problem) -> pandas.DataFrame:
    node = problem.source.names.node

    def with_ends(row: Message) -> Message:
        return row | {end: node(row[end]) for end in ("from", "to") if end in row}

    def failure(row: Message) -> Message:
        return with_ends(row) | {
            "name": node(row["name"]) if row["kind"] == "node" else row["name"],
            "arcs": row.get("arcs", []),
            "nodes": list(map(node, row.get("nodes", []))),
            "paths": [path_of(path, problem) for path in row.get("paths", [])],
        }

    for warning in table.get("warnings", []):
        warnings.warn(problem.terms.text(warning), SolverWarning, stacklevel=3)
    frame_of = optional("pandas", "pandas").DataFrame
    frame = frame_of(list(map(failure, table["failures"])), columns=COLUMNS + REROUTED if table["reroute"] else COLUMNS)
    if table["reroute"]:
        # A frame here would break pandas, which compares attrs when it joins frames.
        frame.attrs["links"] = [dict.fromkeys(LINK_COLUMNS) | with_ends(link) for link in table.get("links", [])]
    return frame
