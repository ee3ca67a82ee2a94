"""A problem that is ready to be handed over, as often as need be."""

from __future__ import annotations

import json
import pathlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._errors import bad_input
from ._frames import is_frame, request_table
from ._keywords import REQUEST_FLAGS, network_settings, one_request, plain, rules, with_names
from ._network import Network, source_of
from ._process import Message, process
from ._source import CLEAN_TABLE, Source, Terms, ask, file_name, is_file
from ._table import Table


@dataclass
class Problem:
    message: Message
    source: Source = field(default_factory=Source)
    requests: list[Table] = field(default_factory=list)
    loaded: Network | None = None

    @property
    def terms(self) -> Terms:
        return Terms([*self.source.tables, *self.requests], self.source.names)

    def ask(self, verb: str, hear: Callable[[Message], None] | None = None, **more: Any) -> Any:
        message, tables = {**self.message, **more, "verb": verb}, [*self.source.tables, *self.requests]
        with process() as solver:
            if self.loaded:
                self.loaded._load(solver)
                message["problem"] = {**message["problem"], "network": {"ref": self.loaded._name}}
                tables = self.requests
            if "problem" not in message or verb == "save":
                tables = []
            return ask(solver, message, tables, self.terms, hear)


def _by_nodes_alone(previous: Mapping[str, Any]) -> Mapping[str, Any]:
    """Returns an earlier answer without its arcs' ids. One that cannot be read is left for the solver to refuse."""
    try:
        answer = json.loads(pathlib.Path(previous["file"]).read_bytes()) if "file" in previous else previous
        paths = [{"name": path["name"], "nodes": path["nodes"]} for path in answer["paths"]]
    except (OSError, ValueError, LookupError, TypeError):
        return previous
    return {**{key: value for key, value in previous.items() if key != "file"}, "paths": paths}


def problem_of(network: Any, paths: Any, keywords: dict[str, Any]) -> Problem:
    """Takes the keywords that state a problem out of the dict, and leaves those of the run."""
    settings = network_settings(keywords)
    keys = rules(keywords)
    given = [name for name in REQUEST_FLAGS if name in keywords]
    if paths is None and not given and is_file(network) and not settings and not keys:
        return Problem({"file": file_name(network)})
    if paths is None:
        paths = [one_request(keywords)]
    elif given:
        raise bad_input(given[0], f"{given[0]} states one request, and paths states them all; say it in paths")

    if isinstance(network, Network):
        for name in settings:
            raise bad_input(name, f"{name} says how to read a network, and this one is loaded; give it to Network")
        problem = Problem({}, network._source, loaded=network)
    else:
        problem = Problem({}, network if isinstance(network, Source) else source_of(network, settings))
    names = problem.source.names
    if problem.source.ids_are_rows and isinstance(keys.get("previous"), Mapping):
        keys["previous"] = _by_nodes_alone(keys["previous"])

    table = paths.get("file") if isinstance(paths, Mapping) else paths
    if is_frame(table):
        own = paths.get("columns", {}) if isinstance(paths, Mapping) else {}
        problem.requests = [request_table(table, names, own)]
        shared = {key: paths[key] for key in ("each", "scale") if isinstance(paths, Mapping) and key in paths}
        paths = {**CLEAN_TABLE, "columns": own, **shared}
    elif is_file(paths):
        paths = file_name(paths)
    keys = plain(with_names({**keys, "paths": paths}, names), "")
    problem.message = {"problem": {**keys, "network": problem.source.keys}, "folder": str(pathlib.Path.cwd())}
    return problem
