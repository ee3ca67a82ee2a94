"""Frames of pandas and GeoPandas, and lists of dicts."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ._errors import bad_input
from ._names import Names
from ._source import Source, codes, crs_name, find_ends, find_roles, free_heading, is_geographic, node_of
from ._table import RowNames, Table, instance_of, is_blank


def is_frame(value: object) -> bool:
    return instance_of(value, "pandas", "DataFrame")


def _columns(frame: Any, with_index: bool) -> list[tuple[str, Any]]:
    """Returns a frame's columns but those of geometries, and the named levels of its index if asked."""
    columns = [(str(name), series) for name, series in frame.items() if series.dtype.name != "geometry"]
    taken = {heading for heading, _ in columns}
    for level, name in enumerate(frame.index.names if with_index else ()):
        if name is not None and str(name) not in taken:
            columns.append((str(name), frame.index.get_level_values(level).to_series()))
    return columns


def _table(role: str, frame: Any, title: str) -> Table:
    return Table(role, len(frame), title, RowNames("row {!r} of " + title, frame.index))


def _geometry(frame: Any) -> Any:
    is_geo = instance_of(frame, "geopandas", "GeoDataFrame") and frame.active_geometry_name in frame.columns
    return frame.geometry if is_geo else None


def _has_objects(series: Any) -> bool:
    return any(isinstance(cell, dict) for cell in series.iloc[:1])


def _roles(columns: list[tuple[str, Any]], own: Mapping[str, Any], geometry: Any) -> Mapping[str, int]:
    objects = None if geometry is None else [i for i, (_, series) in enumerate(columns) if _has_objects(series)]
    return find_roles([heading for heading, _ in columns], own, objects)


def from_frame(frame: Any, settings: Mapping[str, Any], more_nodes: Sequence[Any]) -> Source:
    """Takes a frame of arcs. Their ends are two of its columns, or of its index, or else the ends of its lines."""
    import pandas as pd

    own, geometry = settings.get("columns", {}), _geometry(frame)
    columns = _columns(frame, with_index=False)
    in_index = min(_roles(columns, own, geometry).values()) < 0
    if in_index:
        columns = _columns(frame, with_index=True)
    headings = [heading for heading, _ in columns]
    source = Source(labels=frame.index, crs=None if geometry is None else frame.crs)
    source.knows_direction = in_index and list(frame.index.names) == ["u", "v", "key"]
    if source.knows_direction:
        source.keys["directed"] = True
    arcs = _table("arcs", frame, "the frame")
    ends, named = None, _roles(columns, own, geometry)
    if geometry is None or "from" in own or "to" in own or min(named.values()) >= 0:
        is_found = geometry is not None and min(named.values()) >= 0
        tail, head = (named["from"], named["to"]) if is_found else find_ends("the frame", headings, own)
        ends = headings[tail], headings[head]
        sides = [
            series.map(node_of) if _has_objects(series) else series for _, series in (columns[tail], columns[head])
        ]
        if sides[0].dtype != sides[1].dtype:  # or large integers would become floats
            sides = [side.astype(object) for side in sides]
        numbers, distinct = pd.concat(sides, ignore_index=True).factorize()
        source.names = _names(distinct.tolist(), more_nodes)
        arcs.add_words(ends[0], numbers[: len(frame)].astype("int64").tobytes(), source.names.texts)
        arcs.add_words(ends[1], numbers[len(frame) :].astype("int64").tobytes(), source.names.texts)
        columns = [column for i, column in enumerate(columns) if i not in (tail, head)]
    for heading, series in columns:
        arcs.add_series(heading, series)
    if geometry is not None and (not ends or geometry.geom_type.isin(["LineString", "MultiLineString"]).all()):
        _add_lines(source, arcs, frame, may_split=not ends or "junctions" in settings, own=own)
    source.add_arcs(arcs, ends, settings)
    return source


def _add_lines(source: Source, arcs: Table, frame: Any, may_split: bool, own: Mapping[str, Any]) -> None:
    import shapely

    ids = None
    if may_split:  # so a row is known by its id, and not by the number of its arc
        given = [
            series for heading, series in _columns(frame, False) if heading.lower() == str(own.get("id", "id")).lower()
        ]
        if given and (not given[0].is_unique or given[0].hasnans):
            raise bad_input(
                "id", f"the frame's column {given[0].name!r} must name each row once; mend it, or rename it"
            )
        ids = [str(cell).removesuffix(".0").strip() for cell in (given[0] if given else range(len(frame)))]
        source.rows_by_id = {text: row for row, text in enumerate(ids)}
        source.ids_are_rows = not given
    shapes = shapely.to_wkb(frame.geometry.to_numpy(), output_dimension=3)
    arcs.add_shapes([shape or b"" for shape in shapes], crs_name(source.crs), ids)
    if source.crs is not None:
        source.keys["geographic"] = is_geographic(source.crs)


def _names(nodes: list[Any], more: Sequence[Any]) -> Names:
    return Names(list(dict.fromkeys([*nodes, *more])) if len(more) else nodes)


def from_records(records: Sequence[Any], settings: Mapping[str, Any], more_nodes: Sequence[Any]) -> Source:
    """Takes a list of arcs, each a dict."""
    for i, record in enumerate(records):
        if not isinstance(record, Mapping):
            example = '{"from": "A", "to": "B", "cost": 3}'
            raise bad_input(
                f"network[{i}]", f"item {i} of the list is {record!r}, not a dict such as {example}", record
            )
    keys = list({key: None for record in records for key in record}) or ["from", "to"]
    tail, head = (keys[i] for i in find_ends("the list", list(map(str, keys)), settings.get("columns", {})))
    number: dict[Any, int] = {}

    def ends(key: Any) -> bytes:
        cells = [node_of(record.get(key)) for record in records]
        try:
            return codes(-1 if is_blank(cell) else number.setdefault(cell, len(number)) for cell in cells)
        except TypeError as error:
            raise bad_input(str(key), f"the list's {key!r} holds what cannot be a node ({error}); use tuples") from None

    tails, heads = ends(tail), ends(head)
    source = Source({"twins": "keep"}, names=_names(list(number), more_nodes))  # as in the list of a problem file
    arcs = Table("arcs", len(records), "the list", RowNames("item {} of the list", range(len(records))))
    arcs.add_words(str(tail), tails, source.names.texts)
    arcs.add_words(str(head), heads, source.names.texts)
    arcs.add_records(records, skip=(tail, head))
    source.add_arcs(arcs, (str(tail), str(head)), settings)
    return source


class NodeRows:
    """A frame or a list of nodes. A frame's ids are its column id, or else its index."""

    def __init__(self, nodes: Any, own: Mapping[str, Any]) -> None:
        self.given: Any = nodes if is_frame(nodes) else [n if isinstance(n, Mapping) else {"id": n} for n in nodes]
        self.key = own.get("id", "id")
        if not is_frame(nodes):
            self.ids = [node.get(self.key) for node in self.given]
            return
        headings = [name for name in nodes.columns if str(name).lower() == str(self.key).lower()]
        if not headings and nodes.index.name is None and type(nodes.index).__name__ == "RangeIndex":
            headings = [name for name in nodes.columns if str(name).lower() in ("node", "node_id", "osmid", "name")]
        self.key = headings[0] if headings else None
        self.ids = (nodes.index if self.key is None else nodes[self.key]).tolist()

    def add_to(self, source: Source) -> None:
        ids = self.ids
        table = Table("nodes", len(ids), "nodes", RowNames("node {!r}", ids))
        keys = self.given.columns if is_frame(self.given) else {key for node in self.given for key in node}
        heading = free_heading("id", keys)
        words = ["" if is_blank(node) else source.names.text(node) for node in ids]
        table.add_words(heading, codes(range(len(ids))), words)
        if not is_frame(self.given):
            table.add_records(self.given, skip=[self.key])
        else:
            self._add_frame(source, table)
        source.add_node_table(table, heading)

    def _add_frame(self, source: Source, table: Table) -> None:
        for heading, series in _columns(self.given, with_index=False):
            if heading != str(self.key):
                table.add_series(heading, series)
        points = _geometry(self.given)
        if points is None or not (points.geom_type == "Point").all():
            return
        if source.crs is not None and points.crs is not None:
            points = points.to_crs(source.crs)
        if not {"x", "lon"} & {heading.lower() for heading in table.headings}:
            table.add_series("x", points.x)
            table.add_series("y", points.y)
        if source.crs is None and points.crs is not None:
            source.crs = points.crs
            source.keys.setdefault("geographic", is_geographic(points.crs))


def request_table(frame: Any, names: Names, own: Mapping[str, Any]) -> Table:
    """Takes a frame of requests, whose columns mean what those of a file would."""
    columns = _columns(frame, with_index=True)
    ends = find_roles([heading for heading, _ in columns], own).values()
    table = _table("paths", frame, "paths")

    def spell(cell: Any) -> str | None:
        if is_blank(cell):
            return None
        several = isinstance(cell, Collection) and not isinstance(cell, str) and cell not in names
        return "|".join(map(names.text, cell)) if several else names.text(cell)

    for i, (heading, series) in enumerate(columns):
        if i in ends or heading.lower() in ("via", "avoid", "route"):
            table.add_cells(heading, [spell(cell) for cell in series.tolist()])
        else:
            table.add_series(heading, series)
    return table
