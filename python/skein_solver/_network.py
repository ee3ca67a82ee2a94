"""Any kind of network, and one that stays loaded."""

from __future__ import annotations

import uuid
import weakref
from collections.abc import Iterable, Mapping
from typing import Any

from . import _process
from ._errors import bad_input
from ._frames import NodeRows, from_frame, from_records, is_frame
from ._graphs import from_graph
from ._keywords import NETWORK_KEYS, network_settings, plain, refuse_unknown
from ._process import Message, Process
from ._source import Source, Terms, ask, file_name, is_file
from ._table import instance_of


def is_graph(value: object) -> bool:
    return instance_of(value, "networkx", "Graph")


def source_of(network: Any, settings: Mapping[str, Any]) -> Source:
    """Takes a snapshot of a network. The settings are the keys under a problem's network."""
    if isinstance(network, Mapping):
        keys = dict(network)
        if "arcs" not in keys:
            raise bad_input("network", "a dict for a network needs the key arcs, as in a problem file; or give a graph")
        return source_of(keys.pop("arcs"), {**keys, **settings})
    settings = dict(settings)
    rows = None
    if is_file(settings.get("nodes")):
        settings["nodes"] = file_name(settings["nodes"])
    elif settings.get("nodes") is not None:
        rows = NodeRows(settings["nodes"], settings.get("node_columns", {}))

    if is_file(network):
        source = Source({**settings, "arcs": file_name(network)})
    elif is_graph(network):
        source = from_graph(network, settings)
    elif is_frame(network):
        source = from_frame(network, settings, rows.ids if rows else ())
    elif isinstance(network, Iterable):
        source = from_records(list(network), settings, rows.ids if rows else ())
    else:
        kinds = "a NetworkX graph, a frame, a list of dicts, a file or a Network"
        raise bad_input("network", f"the network is of type {type(network).__name__}; give {kinds}", network)
    if rows:
        del source.keys["nodes"]
        rows.add_to(source)
    source.keys = plain(source.keys, "network")
    return source


class Network:
    """A network that is read once and kept in the solver, for many calls.

    It takes what `solve` takes for a network, and the keys under a problem's network as keywords:
    `nodes`, `directed`, `columns` and so on. Later changes to a graph or a frame do not reach it.
    """

    def __init__(self, network: Any, **settings: Any) -> None:
        keys = network_settings(settings)
        refuse_unknown(settings, NETWORK_KEYS)
        self._source = source_of(network, keys)
        self._register()
        with _process.process() as solver:
            self._summary = self._load(solver)

    def _register(self) -> None:
        self._name = uuid.uuid4().hex
        weakref.finalize(self, _process.drop, self._name)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._register()

    def _load(self, solver: Process) -> Message:
        """Loads the network unless the process has it. A new one has not, as after Ctrl-C or a fork."""
        if self._name not in solver.networks:
            source = self._source
            message = {"verb": "load", "name": self._name, "problem": {"network": source.keys}}
            solver.networks[self._name] = ask(solver, message, source.tables, Terms(source.tables, source.names))
        return solver.networks[self._name]

    @property
    def summary(self) -> dict[str, Any]:
        """What was read, as `skein inspect --json` gives it."""
        return dict(self._summary)

    def __repr__(self) -> str:
        kind = "directed" if self._summary["directed"] else "undirected"
        return f"<skein.Network: {self._summary['nodes']:,} nodes, {self._summary['arcs']:,} arcs, {kind}>"
