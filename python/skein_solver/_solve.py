"""The functions that solve."""

from __future__ import annotations

import dataclasses
import datetime
import io
import itertools
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _keywords as words
from ._errors import SolverError, SolverWarning, bad_input
from ._failures import failure_frame
from ._graphs import from_graph
from ._network import Network, is_graph, source_of
from ._problem import Problem, problem_of
from ._process import Message
from ._progress import Listener, Progress
from ._result import NoPaths, Result, optional
from ._source import Source, file_name
from ._weights import by_attribute, by_function

if TYPE_CHECKING:
    from os import PathLike

    import pandas

OWN_KEYWORDS = ("progress", "quiet", "output", "report")
KEYWORDS = (
    *words.PROBLEM_KEYS,
    *words.RUN_FLAGS,
    *words.START_FLAGS,
    *OWN_KEYWORDS,
    *words.REQUEST_FLAGS,
    *words.RULE_FLAGS,
    *words.NETWORK_KEYS,
    *words.OTHER_NAMES,
    "undirected",
    "set",
    "paths",
)


def solve(
    network: Any,
    paths: Any = None,
    *,
    minimize: str | None = None,
    disjoint: str | None = None,
    balance: Any = None,
    time_limit: float | str | datetime.timedelta | None = None,
    gap: float | str | None = None,
    progress: Listener | bool | None = None,
    **keywords: Any,
) -> Result:
    """Finds paths through a network. An infeasible problem is a result, and no error.

    Args:
        network: A NetworkX graph, a pandas or GeoPandas frame, a list of dicts, a file or a `Network`.
            A file that is given alone is a problem file.
        paths: The requests, such as `[{"from": "A", "to": "B", "count": 2}]`; or a frame or a file of them.
        minimize: The weight to minimise. By default the first of cost, weight, length and hops.
        disjoint: What paths may not share: "node", "arc" or "none".
        balance: Rules that keep lengths close, such as `[{"weight": "km", "within": 0.1}]`.
        time_limit: Seconds after which the run ends with its best answer.
        gap: Ends the run once the answer is within this share of the best.
        progress: A function that is told where the run stands, or whether to show that.
            By default a long run shows it in a terminal or a notebook.
        keywords: Every other key of a problem or of its network, and every flag of `skein solve`.

    Raises:
        InputError: The input cannot be read as meant.
    """
    keywords.update(minimize=minimize, disjoint=disjoint, balance=balance, time_limit=time_limit, gap=gap)
    problem = _problem(network, paths, keywords)
    return _result(_ask("solve", problem, keywords | {"progress": progress}), problem)


def disjoint_paths(
    network: Any,
    source: Hashable,
    target: Hashable,
    k: int | Literal["max"] = 2,
    weight: str | Callable[[Any, Any, Mapping[Any, Any]], float | None] | None = "weight",
    disjoint: str = "node",
    **keywords: Any,
) -> list[list[Any]]:
    """Returns k disjoint paths of the least total weight, as lists of nodes, the shortest first.

    As in NetworkX, an edge that lacks the weight weighs 1, None counts hops, and a function gives each edge's
    weight in the direction of travel, or None to hide it. In a multigraph it gets `{key: attributes}`.
    A graph's other attributes play no part, unless further keywords of `solve` are given.

    Raises:
        NoPaths: It is proven that there are not so many.
        InputError: The input cannot be read as meant.
    """
    if is_graph(network):
        bare = not any(name not in (*words.RUN_FLAGS, *words.START_FLAGS, *OWN_KEYWORDS) for name in keywords)
        network, weight = _weighed(network, weight, words.network_settings(keywords), bare)
    elif weight is None:
        weight = "hops"
    elif weight == "weight":
        weight = None  # the network's default, which is that column unless it has a cost
    keywords.update({"from": source, "to": target}, count=k, minimize=weight, disjoint=disjoint)
    problem = _problem(network, None, keywords)
    result = _result(_ask("solve", problem, keywords), problem)
    if result.status == "infeasible" or result.status == "optimal" and k != 0 and not result.paths:
        raise NoPaths(result)
    if result.status == "unknown":
        raise SolverError(result.reason)
    paths = sorted(result.paths, key=lambda path: path.lengths.get(str(weight), 0))
    return [path.nodes for path in paths]


def _weighed(graph: Any, weight: Any, settings: dict[str, Any], bare: bool) -> tuple[Source, str]:
    """Returns a graph with a weight as NetworkX reads it, and that weight's heading."""
    if not graph.number_of_edges():
        return from_graph(graph, settings, bare=bare), "hops"
    if (
        isinstance(weight, str)
        and weight != "weight"
        and not any(weight in data for *_, data in graph.edges(data=True))
    ):
        warnings.warn(f"no edge has the weight {weight!r}, so each weighs 1", SolverWarning, stacklevel=3)
    return (by_function if callable(weight) else by_attribute)(graph, weight, settings, bare)


def sweep(
    network: Any,
    paths: Any = None,
    *,
    regions: Iterable[int | str] | int | str | None = None,
    overlap: Iterable[int | str] | int | str | None = None,
    seed: Iterable[int] | int | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    **keywords: Any,
) -> pandas.DataFrame:
    """Solves once for each combination of vary, regions, overlap and seed, and takes what `solve` takes.

    `vary` gives the values to try for keys of the problem, as in `{"balance[0].within": [0.05, 0.1]}`.
    Returns a row for each run. The best `Result` is in the frame's `attrs["best"]`.
    """
    optional("pandas", "pandas")
    keywords.update(regions=regions, overlap=overlap, seed=seed)
    problem = _problem(network, paths, keywords)
    axes = words.axes(vary or {})
    spelt = [
        {"key": key, "values": [words.value_text(key, value, problem.source.names) for value in values]}
        for key, values in axes.items()
    ]
    frame = _sweep_frame(_ask("sweep", problem, keywords, vary=spelt), problem)
    cases = list(itertools.product(*axes.values()))
    for k in range(len(axes)):  # the caller's own values, in place of their text
        frame[frame.columns[k]] = [case[k] for case in cases for _ in range(len(frame) // len(cases))]
    return frame


def failures(
    problem: Any,
    result: Result | str | PathLike[str] | None = None,
    *,
    each: str | Iterable[str] = "arc",
    reroute: bool = False,
    only: Any = None,
    paths: Any = None,
    **keywords: Any,
) -> pandas.DataFrame:
    """Fails each arc, span, node or risk of a plan in turn, and returns a row for each, the worst first.

    Args:
        problem: A `Result`, which knows its problem. Or else what `solve` takes, with its `paths` and keywords.
        result: In the second case, the plan: a `Result` or a result file.
        each: What fails: "arc", "span", "node" or a column that names risks; or a list of them.
        reroute: Whether to find new paths for those that are hit. The frame's `attrs["links"]` then lists
            each arc's worst load.
        only: The name of the one thing that fails, or a list of them.
        keywords: The flags of `skein failures`, such as time_limit, state and output.
    """
    optional("pandas", "pandas")
    if isinstance(problem, Result) and result is None and paths is None and "state" not in problem._problem.message:
        result, stated = problem, problem._problem
    elif result is None or isinstance(problem, Result):
        raise bad_input("result", "give a Result of solve alone; or a problem, and then its Result or result file")
    else:
        stated = _problem(problem, paths, keywords)
    question = {
        "each": [each] if isinstance(each, str) else list(each),
        "only": [] if only is None else list(map(stated.source.names.text, only if isinstance(only, list) else [only])),
        "reroute": reroute,
    }
    plan = {"result": result._data} if isinstance(result, Result) else {"path": file_name(result)}
    return failure_frame(_ask("failures", stated, keywords, question=question, **plan)["failures"], stated)


def resume(state: str | PathLike[str], network: Any = None, **keywords: Any) -> Any:
    """Goes on with the run or the study in a state folder, and returns what the stopped call would have.

    The folder knows nodes only as text. Give the same network again to get its own nodes and edges back.
    The keywords are the flags of `skein resume`, such as time_limit and gap.
    """
    settings = words.network_settings(keywords)
    words.refuse_unknown(keywords.keys() & words.START_FLAGS, [*words.RUN_FLAGS, *OWN_KEYWORDS])
    problem = Problem({"state": file_name(state)})
    if network is not None:
        problem.source = network._source if isinstance(network, Network) else source_of(network, settings)
    answer = _ask("resume", problem, keywords)
    if "failures" in answer:
        return failure_frame(answer["failures"], problem)
    return _sweep_frame(answer, problem) if "table" in answer else _result(answer, problem)


def _problem(network: Any, paths: Any, keywords: dict[str, Any]) -> Problem:
    words.refuse_unknown([name for name in keywords if name not in KEYWORDS], KEYWORDS)
    previous = keywords.get("previous")
    if isinstance(previous, Result):
        paths_before = [{"name": path.name, "nodes": path.nodes, "arc_ids": path.arc_ids} for path in previous.paths]
        keywords["previous"] = {"paths": paths_before}
    changes = words.entries("set", keywords.pop("set", None) or {}, '{"balance[0].within": 0.05}')
    problem = problem_of(network, paths, keywords)
    if texts := [f"{key}={words.value_text(key, value, problem.source.names)}" for key, value in changes]:
        problem.message["set"] = texts
    return problem


def _ask(verb: str, problem: Problem, keywords: dict[str, Any], **more: Any) -> Any:
    words.normalise(keywords)
    own = words.take(keywords, OWN_KEYWORDS)
    flags = words.flags(words.take(keywords, (*words.RUN_FLAGS, *words.START_FLAGS)))
    words.refuse_unknown(keywords, [*words.RUN_FLAGS, *OWN_KEYWORDS])
    files = {name: file_name(own[name]) for name in ("output", "report") if name in own}
    with Progress(False if own.get("quiet") else own.get("progress")) as progress:
        return problem.ask(verb, progress.hear, keywords=flags, **files, **more)


def _result(answer: Message, problem: Problem, depth: int = 3) -> Result:
    result = Result(answer["result"], problem)
    for warning in result.warnings:
        warnings.warn(warning, SolverWarning, stacklevel=depth)
    return result


def _sweep_frame(answer: Message, problem: Problem) -> pandas.DataFrame:
    if "changes" in answer:
        changes = [*problem.message.get("set", []), *answer["changes"]]
        problem = dataclasses.replace(problem, message={**problem.message, "set": changes})
    frame = optional("pandas", "pandas").read_csv(io.StringIO(answer["table"]))
    frame.attrs["best"] = _result(answer, problem, depth=4)
    return frame
