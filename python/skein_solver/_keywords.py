"""Sorts keywords into the keys of a problem and the flags of a run. The solver checks what they mean."""

from __future__ import annotations

import datetime
import difflib
import json
import math
import numbers
import os
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ._errors import bad_input
from ._names import Names
from ._process import process
from ._source import ask, file_name

NETWORK_KEYS = (
    *("nodes", "directed", "geographic", "format", "encoding", "delimiter", "decimal", "sheet", "node_sheet"),
    *("columns", "node_columns", "blank", "node_weights", "layer", "osm", "oneway", "twins", "junctions", "snap"),
    "names",
)
PROBLEM_KEYS = ("disjoint", "shared_ends", "minimize", "avoid", "balance", "apart", "where", "previous")
FILE_FLAGS = ("state", "token_file", "creds", "tls_ca", "tls_cert", "tls_key")
RUN_FLAGS = (
    *("time_limit", "gap", "workers", "verbose", "listen", "nats", "metrics", "log_json", "replicas", "lease"),
    *("job_timeout", "parallel", *FILE_FLAGS[1:]),
)
START_FLAGS = ("regions", "overlap", "seed", "method", "no_repair", "state")
REQUEST_FLAGS = ("from", "to", "count", "quantity", "via", "via_in_order", "max", "min", "equal")
RULE_FLAGS = ("within", "spread", "least_overlap")
OTHER_NAMES = {
    "from_": "from",  # from is a word of Python's
    "source": "from",
    "target": "to",
    "network_format": "format",
    "column": "columns",
    "node_column": "node_columns",
    "node_weight": "node_weights",
}


def normalise(keywords: dict[str, Any]) -> None:
    """Gives each keyword its one name, and drops those that are None."""
    for name, value in list(keywords.items()):
        if value is None:
            del keywords[name]
        elif name in OTHER_NAMES:
            if keywords.get(OTHER_NAMES[name]) is not None:
                raise bad_input(name, f"{name} is another name for {OTHER_NAMES[name]}; give one of them")
            keywords[OTHER_NAMES[name]] = keywords.pop(name)


def take(keywords: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: keywords.pop(name) for name in names if name in keywords}


def network_settings(keywords: dict[str, Any]) -> dict[str, Any]:
    normalise(keywords)
    settings = take(keywords, NETWORK_KEYS)
    if keywords.pop("undirected", False):
        if settings.get("directed"):
            raise bad_input("undirected", "directed and undirected contradict each other; keep one")
        settings["directed"] = False
    for name in ("columns", "node_columns"):
        entries(name, settings.get(name, {}), '{"id": "Code"}')
    return settings


def refuse_unknown(keywords: Iterable[str], known: Collection[str]) -> None:
    for name in keywords:
        closest = next(iter(difflib.get_close_matches(name, known, 1)), None)
        advice = f"did you mean {closest}?" if closest else "use one of " + ", ".join(known)
        raise bad_input(name, f"there is no keyword {name} here; {advice}", name, closest)


def flags(keywords: Mapping[str, Any]) -> dict[str, str]:
    """Spells settings as the command line does."""

    def spell(value: Any) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, datetime.timedelta):
            value = value.total_seconds()
        if isinstance(value, float):
            return f"{value:.12f}".rstrip("0").removesuffix(".")
        if isinstance(value, Iterable) and not isinstance(value, str):
            return ",".join(map(spell, value))
        return str(value)

    return {name: file_name(value) if name in FILE_FLAGS else spell(value) for name, value in keywords.items()}


def entries(name: str, value: Any, example: str) -> Iterable[tuple[Any, Any]]:
    if not isinstance(value, Mapping):
        raise bad_input(name, f"{name} is {value!r}; give a dict such as {example}", value)
    return value.items()


def one_request(keywords: dict[str, Any]) -> dict[str, Any]:
    """Returns the request that the flags of the one-line form state."""
    request = take(keywords, ("from", "to", "count", "quantity"))
    if "from" not in request or "to" not in request:
        raise bad_input("paths", 'give paths, as in paths=[{"from": "A", "to": "B"}]; or source and target')
    ordered = keywords.pop("via_in_order", False)
    if "via" in keywords:
        request["via"] = _area(keywords.pop("via")) | ({"ordered": True} if ordered else {})
    for kind, limits in take(keywords, ("min", "max", "equal")).items():
        for weight, limit in entries(kind, limits, '{"minutes": 720}'):
            request.setdefault("limits", {}).setdefault(weight, {})[kind] = limit
    return request


def _area(value: Any) -> dict[str, Any]:
    return dict(value) if isinstance(value, Mapping) else {"nodes": value}


def _as_list(rules: Any) -> list[Any]:
    return list(rules) if isinstance(rules, list | tuple) else [rules]


def rules(keywords: dict[str, Any]) -> dict[str, Any]:
    """Returns a problem's keys besides network and paths, with what the flags of the one-line form add to them."""
    keys = take(keywords, PROBLEM_KEYS)
    if keys.get("disjoint") == "edge":  # NetworkX's word
        keys["disjoint"] = "arc"
    if "avoid" in keys:
        keys["avoid"] = _area(keys["avoid"])
    if isinstance(keys.get("previous"), str | os.PathLike):
        keys["previous"] = {"file": keys["previous"]}
    for kind, sizes in take(keywords, ("within", "spread")).items():
        added = [{"weight": weight, kind: size} for weight, size in entries(kind, sizes, '{"km": 0.1}')]
        keys["balance"] = [*_as_list(keys.get("balance", [])), *added]

    if isinstance(keys.get("where"), str | list | tuple):
        with process() as solver:
            keys["where"] = ask(solver, {"verb": "where", "tests": list(map(str, _as_list(keys["where"])))})

    # As on the command line, a bare column adds to the disjointness, and least_overlap makes every such rule soft.
    apart = _as_list(keys.get("apart", []))
    soft = {"penalty": 1} if keywords.pop("least_overlap", False) else {}
    if soft or any(isinstance(rule, str) for rule in apart):
        kind = keys.pop("disjoint", "none" if any(isinstance(rule, Mapping) for rule in apart) else "node")
        apart = [*apart, *([] if kind == "none" else [kind])]
        keys["apart"] = [{**soft, **(rule if isinstance(rule, Mapping) else {"by": rule})} for rule in apart]
    return keys


def plain(value: Any, place: str) -> Any:
    """Returns a value as JSON can hold it."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, os.PathLike):
        return file_name(value)
    if isinstance(value, Mapping):
        given = {str(key): item for key, item in value.items() if item is not None}
        return {key: plain(item, f"{place}.{key}".lstrip(".")) for key, item in given.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, Iterable):
        return [plain(item, f"{place}[{i}]") for i, item in enumerate(value)]
    if isinstance(value, numbers.Number):
        return str(value)
    raise bad_input(place, f"{place} is {value!r}; use numbers, text, lists and dicts", value)


def axes(vary: Any) -> dict[str, list[Any]]:
    """Returns the values to try for each key."""
    found = {}
    for key, values in entries("vary", vary, '{"balance[0].within": [0.05, 0.1]}'):
        found[str(key)] = list(_items(values)) if _is_list(values) else []
        if not found[str(key)]:
            raise bad_input("vary", f"vary has {values!r} for {key}; give a list of the values to try", values)
    return found


def value_text(key: str, value: Any, names: Names) -> str:
    """Spells the value of a key as --set takes it. The key's last word says whether it holds nodes."""
    word = re.sub(r"(\[[^]]*\])+$", "", key).rpartition(".")[2]
    return json.dumps(plain(with_names({word: value}, names)[word], key), ensure_ascii=False)


def with_names(value: Any, names: Names) -> Any:
    """Returns a part of a problem with names in place of its nodes."""

    def nodes(value: Any) -> Any:
        if value not in names:
            if value is None or isinstance(value, Mapping):  # the second is a position
                return value
            if _is_list(value) and not (isinstance(value, tuple) and names.has_tuples and not _all_known(value, names)):
                return [node if isinstance(node, Mapping) else names.text(node) for node in _items(value)]
        return names.text(value)

    def steps(value: Any) -> Any:
        if not _is_list(value):
            return value
        return [[names.text(node) for node in _items(step)] if _is_list(step) else step for step in _items(value)]

    if isinstance(value, Mapping):
        how = {"from": nodes, "to": nodes, "nodes": nodes, "route": nodes, "arcs": steps, "turns": steps}
        as_given = ("where", "limits", "columns")  # their keys are the caller's columns
        return {
            key: item if key in as_given else how[key](item) if key in how else with_names(item, names)
            for key, item in value.items()
        }
    return [with_names(item, names) for item in _items(value)] if _is_list(value) else value


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _items(value: Any) -> Iterable[Any]:
    return sorted(value, key=str) if isinstance(value, set | frozenset) else value


def _all_known(value: Iterable[Any], names: Names) -> bool:
    return all(part in names for part in value)
