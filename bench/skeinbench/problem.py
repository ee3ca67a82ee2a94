"""The part of skein's problem file that the peers' models cover: JSON, a plain CSV of arcs, and named requests."""

import csv
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

Step = tuple[int, str, str]  # an arc's number, and its ends in the direction of travel
Turn = tuple[str, ...]  # three nodes

MOST_DECIMALS = 9


class UnsupportedError(Exception):
    """The problem has a rule that the peers' models lack."""


@dataclass(frozen=True)
class Weight:
    """A column as whole numbers, which is all that the peers take: each value is the file's times the scale."""

    values: list[int]
    scale: int

    @classmethod
    def parse(cls, cells: list[str]) -> "Weight":
        # Further digits are a float's noise, as in 12.300000000000001, and would overflow the peers' integers.
        exact = {cell: round(Decimal(cell), MOST_DECIMALS).normalize() for cell in set(cells)}
        scale = 10 ** max(len(format(value, "f").partition(".")[2]) for value in exact.values())
        whole = {cell: int(value * scale) for cell, value in exact.items()}
        return cls([whole[cell] for cell in cells], scale)

    def length(self, route: list[Step]) -> float:
        return sum(self.values[arc] for arc, _, _ in route) / self.scale


@dataclass(frozen=True)
class Request:
    name: str
    sources: frozenset[str]
    targets: frozenset[str]
    count: int
    optional: bool
    quantity: int
    limits: dict[str, dict[str, float]] = field(default_factory=dict)
    stops: tuple[str, ...] = ()
    ordered: bool = False


@dataclass(frozen=True)
class Apart:
    """The paths of each class of requests must not hold the same things, or pay a penalty for it."""

    kinds: tuple[str, ...]  # node, arc, or a column of risks
    classes: list[set[str]]
    penalty: int = 0


def names(value: object) -> frozenset[str]:
    return frozenset(map(str, value if isinstance(value, list) else [value]))


def only(keys: set[str], entry: dict[str, Any]) -> None:
    if extra := entry.keys() - keys:
        raise UnsupportedError(", ".join(sorted(extra)))


def read_request(entry: dict[str, Any]) -> Request:
    only({"name", "from", "to", "count", "quantity", "limits", "via"}, entry)
    only({"nodes", "ordered"}, via := entry.get("via", {}))
    count, quantity = entry.get("count", 1), entry.get("quantity", 1)
    optional = count in ({"max": 1}, {"min": 0, "max": 1})
    if not (optional or isinstance(count, int)) or quantity != int(quantity) or "name" not in entry:
        raise UnsupportedError("a range of counts, a fractional quantity, or unnamed paths")
    return Request(
        entry["name"],
        names(entry["from"]),
        names(entry["to"]),
        1 if optional else count,
        optional,
        int(quantity),
        entry.get("limits", {}),
        tuple(map(str, via.get("nodes", []))),
        via.get("ordered", False),
    )


def read_columns(table: Path) -> dict[str, list[str]]:
    with table.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    if not {"from", "to"} <= set(header) or any(name.startswith("reverse_") for name in header):
        raise UnsupportedError("it needs the columns from and to, and no reverse weights")
    return {name: [row[i] for row in rows] for i, name in enumerate(header)} | {"hops": ["1"] * len(rows)}


class Problem:
    """Paths with stops, limits and forbidden turns, under capacities and rules of sharing and balance."""

    def __init__(self, path: Path) -> None:
        spec = json.loads(path.read_text(encoding="utf-8"))
        only({"network", "disjoint", "shared_ends", "minimize", "paths", "balance", "apart", "avoid"}, spec)
        only({"arcs", "nodes", "directed"}, spec["network"])
        only({"turns"}, avoid := spec.get("avoid", {}))
        table, turns = spec["network"]["arcs"], avoid.get("turns", [])
        listed = isinstance(spec["paths"], list) and isinstance(turns, list)
        if "minimize" not in spec or not str(table).endswith(".csv") or not listed:
            raise UnsupportedError("it needs `minimize`, a CSV of arcs, and its paths and turns in the file")
        columns = read_columns(path.parent / table)

        self.arcs = list(zip(columns["from"], columns["to"], strict=True))
        self.nodes = list(dict.fromkeys(columns["from"] + columns["to"]))
        self.directed: bool = spec["network"].get("directed", True)
        self.shared_ends: bool = spec.get("shared_ends", True)
        self.minimize: str = spec["minimize"]
        self.requests = [read_request(entry) for entry in spec["paths"]]
        self.turns: list[Turn] = [tuple(map(str, turn)) for turn in turns]
        self.capacity = {arc: int(float(cell)) for arc, cell in enumerate(columns.get("capacity", [])) if cell}

        self.disjoint: str = spec.get("disjoint", "none" if "apart" in spec else "node")
        implied = [] if self.disjoint == "none" else [{"by": self.disjoint}]
        self.apart = [self.read_apart(rule) for rule in implied + spec.get("apart", [])]
        risky = {kind for rule in self.apart for kind in rule.kinds} - {"node", "arc"}
        if not risky <= columns.keys() or (risky and "nodes" in spec["network"]):
            raise UnsupportedError("spans, or risks that nodes may have")
        self.risks = {name: [set(re.findall(r"[^|;,\s][^|;,]*", cell)) for cell in columns[name]] for name in risky}

        self.balance: list[dict[str, Any]] = [
            {**rule, "paths": covered} for rule in spec.get("balance", []) for covered in self.classes(rule)
        ]
        if self.balance and any(request.optional for request in self.requests):
            raise UnsupportedError("optional paths under a balance rule")
        limited = {weight for request in self.requests for weight in request.limits}
        used = {"hops", self.minimize, *limited, *(rule["weight"] for rule in self.balance)}
        self.weights = {name: Weight.parse(columns[name]) for name in used}

    def classes(self, rule: dict[str, Any]) -> list[set[str]]:
        """Returns the sets of requests for which a rule holds."""
        if "per_group" in rule or "between" in rule:
            raise UnsupportedError("groups, or a rule between two sides")
        covered = [request.name for request in self.requests if request.name in rule.get("paths", [request.name])]
        return [{name} for name in covered] if rule.get("per_request") else [set(covered)]

    def read_apart(self, rule: dict[str, Any]) -> Apart:
        kinds = names(rule["by"])
        kinds |= {"arc"} if "node" in kinds else set()
        return Apart(tuple(sorted(kinds)), self.classes(rule), rule.get("penalty", 0))

    def steps(self, sources: frozenset[str], targets: frozenset[str]) -> Iterator[Step]:
        """Yields the ways along an arc that a path between such ends may take."""
        for arc, (a, b) in enumerate(self.arcs):
            if a != b and a not in targets and b not in sources:
                yield arc, a, b
            if a != b and b not in targets and a not in sources and not self.directed:
                yield arc, b, a

    def size(self) -> int:
        """Returns paths × arcs."""
        return len(self.arcs) * sum(request.count for request in self.requests)

    def rewards_detours(self) -> bool:
        """Tells whether a detached cycle could help a path to meet a rule."""
        limits = [limit for request in self.requests for limit in request.limits.values()]
        return bool(self.balance) or any(r.stops for r in self.requests) or any(x.keys() - {"max"} for x in limits)

    def is_plain(self) -> bool:
        """Tells whether there is no rule but `disjoint` and capacities."""
        ruled = self.balance or self.turns or any(request.limits or request.stops for request in self.requests)
        return not ruled and len(self.apart) == (self.disjoint != "none")

    def is_flow(self) -> bool:
        """Tells whether the paths are node-disjoint and interchangeable."""
        requests = self.requests
        if not self.is_plain() or self.disjoint != "node" or self.capacity:
            return False
        if any(request.optional or request.quantity != 1 for request in requests):
            return False
        starts = {node for request in requests for node in request.sources}
        one_start_each = len(starts) == len(requests) and all(len(request.sources) == 1 for request in requests)
        return len(requests) == 1 or (one_start_each and len({request.targets for request in requests}) == 1)

    def is_traffic(self) -> bool:
        """Tells whether paths between single nodes compete for arcs alone."""
        single = all(len(request.sources) == len(request.targets) == 1 for request in self.requests)
        return self.is_plain() and self.disjoint != "node" and self.shared_ends and single
