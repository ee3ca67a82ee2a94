"""Networks as Python holds them, made ready to hand over."""

from __future__ import annotations

import functools
import json
import os
import pathlib
import re
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError, Mistake, SolverError, bad_input
from ._names import Names
from ._process import Message, Process, process
from ._table import Table

CLEAN_TABLE = {"delimiter": ",", "decimal": "point", "encoding": "utf-8"}
"""The settings that leave the reader of a table nothing to guess."""


@dataclass
class Source:
    """A network: the keys under a problem's network, and what is needed to speak of it in the caller's terms."""

    keys: dict[str, Any] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    names: Names = field(default_factory=Names)
    crs: Any = None

    knows_direction: bool = False
    """A graph, or OSMnx's frame of one, has an edge for each way, so its column oneway is only a remark."""
    edge_keys: Sequence[Any] | None = None
    """By arc: its key in a multigraph."""
    labels: Any = None
    """A frame's index."""
    rows_by_id: Mapping[str, int] | None = None
    """Where a frame's row may become several arcs: the row of an arc's id."""
    ids_are_rows: bool = False
    """Those ids only number the rows, so they mean nothing to a frame that has lost or gained one."""

    def edges(self, path: Message, nodes: list[Any]) -> list[Any]:
        """Returns the edges of a path of the result file, as the caller knows them."""
        if self.labels is not None:
            rows = path["arcs"] if self.rows_by_id is None else [self.rows_by_id[text] for text in path["arc_ids"]]
            return list(self.labels.take(rows).tolist())
        if self.edge_keys is not None:
            return [(nodes[i], nodes[i + 1], self.edge_keys[arc]) for i, arc in enumerate(path["arcs"])]
        return list(zip(nodes, nodes[1:], strict=False))

    def add_arcs(self, table: Table, ends: tuple[str, str] | None, settings: Mapping[str, Any]) -> None:
        self.tables.append(table)
        own: dict[str, Any] = {"format": "geojson" if table.has_shapes else "table", **CLEAN_TABLE}
        self.keys = {**own, **self.keys, **settings}
        if ends:
            self.keys["columns"] = {**settings.get("columns", {}), "from": ends[0], "to": ends[1]}

    def add_node_table(self, table: Table, heading: str) -> None:
        self.tables.append(table)
        self.keys["node_columns"] = {**self.keys.get("node_columns", {}), "id": heading}


def is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def file_name(path: Any) -> str:
    return str(pathlib.Path(path).expanduser().absolute())


def codes(numbers: Iterable[int]) -> bytes:
    return array("q", numbers).tobytes()


def free_heading(wanted: str, taken: Iterable[Any]) -> str:
    headings = {str(heading).strip().lower() for heading in taken}
    while wanted in headings:
        wanted += "'"
    return wanted


def crs_name(crs: Any) -> str:
    """Returns a coordinate reference system as a file would name it: nothing for longitude and latitude."""
    if crs is None:
        return ""
    if hasattr(crs, "to_authority"):
        authority = crs.to_authority()
        name = ":".join(authority) if authority else crs.to_wkt()
    elif isinstance(crs, Mapping):
        name = json.dumps(crs) if "type" in crs else " ".join(f"+{key}={value}" for key, value in crs.items())
    else:
        name = f"EPSG:{crs}" if str(crs).isdigit() else str(crs)
    return "" if name.upper().removeprefix("+INIT=") in ("EPSG:4326", "OGC:CRS84") else name


def is_geographic(crs: Any) -> bool:
    name = crs_name(crs)
    return not name or bool(_ask_readers(json.dumps({"verb": "geographic", "name": name})))


@functools.lru_cache(maxsize=1024)
def _ask_readers(question: str) -> Any:
    """What headings and names mean is for the readers of files to say, so that nothing here can differ from them."""
    with process() as solver:
        return ask(solver, json.loads(question))


def find_roles(headings: Sequence[str], columns: Mapping[str, Any], objects: Sequence[int] | None = None) -> Message:
    """Returns the headings that stand for from and to, or -1. Lines say which of their columns hold objects."""
    own = {role: str(columns[role]) for role in ("from", "to") if role in columns}
    return dict(_ask_readers(json.dumps({"verb": "ends", "headings": headings, "columns": own, "objects": objects})))


def node_of(cell: Any) -> Any:
    """An end that is a dict stands for its id, as in the Open Fibre Data Standard."""
    return cell["id"] if isinstance(cell, dict) and "id" in cell else cell


def find_ends(place: str, headings: Sequence[str], columns: Mapping[str, Any]) -> tuple[int, int]:
    roles = find_roles(headings, columns)
    if min(roles.values()) < 0 or roles["from"] == roles["to"]:
        remedy = 'name them from and to, or give columns={"from": ..., "to": ...}'
        raise bad_input(place, f"{place} has no columns for the two ends, among {list(headings)}; {remedy}")
    return roles["from"], roles["to"]


def ask(
    solver: Process,
    message: Message,
    tables: Sequence[Table] = (),
    terms: Terms | None = None,
    hear: Callable[[Message], None] | None = None,
) -> Any:
    """Makes a call, and returns its answer or raises its failure."""
    message = {**message, "tables": [table.message for table in tables]}
    reply = solver.call(message, [content for table in tables for content in table.arrays], hear)
    if "mistakes" in reply:
        raise InputError(*map((terms or Terms(tables, Names())).mistake, reply["mistakes"]))
    if "failure" in reply:
        raise SolverError(reply["failure"])
    return reply["answer"]


_HANDED_OVER = re.compile(r"(?:/[^<>\"]*)?<(arcs|nodes|paths|problem)>(?::(\d+))?(: )?")
_FLAG = re.compile(r'"(?:[^"\\]|\\.)*"|(?<![\w-])--([a-z]+(?:-[a-z]+)*)|( \(--[a-z][^()]*\)|\bnetwork\.(?=[a-z]))')


@dataclass
class Terms:
    """Puts the solver's messages in the caller's terms: edges and rows for lines, and keywords for flags."""

    tables: Sequence[Table]
    names: Names

    def _place(self, role: str, line: int) -> str:
        for table in self.tables:
            if table.role == role:
                return table.describe(line - 2) if 2 <= line < table.message["rows"] + 2 else table.title
        return ""

    def text(self, text: str) -> str:
        def place(match: re.Match[str]) -> str:
            name = self._place(match[1], int(match[2] or 0))
            return name and name + (match[3] or "")

        def keyword(match: re.Match[str]) -> str:
            if match[1]:
                return match[1].replace("-", "_")
            return "" if match[2] else match[0]  # the second is the flag after a key, or the network. before one

        return _FLAG.sub(keyword, _HANDED_OVER.sub(place, text))

    def mistake(self, data: Message) -> Mistake:
        file, line = data.get("file", ""), data.get("line")
        where = self.text(f"{file}:{line}" if file and line else file)
        message = self.text(data["message"])
        value, suggestion = (self.names.node(data[key]) if key in data else None for key in ("value", "suggestion"))
        place = ": ".join(filter(None, [where, data.get("place")]))
        return Mistake(f"{where}: {message}" if where else message, place or None, value, suggestion)
