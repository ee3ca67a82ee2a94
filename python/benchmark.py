"""Times small calls beside NetworkX, and a large frame beside its file: make bench-python."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import skein_solver as skein

sys.path.append(str(Path(__file__).with_name("tests")))
from test_flow import least_cost, random_graph  # noqa: E402


def seconds(call: Callable[..., object], *arguments: object, **keywords: object) -> float:
    start = time.perf_counter()
    try:
        call(*arguments, **keywords)
    except skein.NoPaths:
        return time.perf_counter() - start
    return time.perf_counter() - start


def small_calls() -> None:
    graphs = [random_graph(seed, 40) for seed in range(1000)]
    for name, times in {
        "disjoint_paths": [seconds(skein.disjoint_paths, graph, 0, 1, 2, "km") for graph in graphs],
        "NetworkX's min_cost_flow": [seconds(least_cost, graph, 0, 1, 2, "node") for graph in graphs],
    }.items():
        median, slow = statistics.median(times), statistics.quantiles(times, n=100)[-1]
        print(f"40 nodes, {name}: median {1e3 * median:.1f} ms, 99th percentile {1e3 * slow:.1f} ms")


def large_frame(side: int = 708) -> None:
    grid = np.arange(side * side).reshape(side, side)
    tails, heads = (
        np.concatenate([a.ravel(), b.ravel()]) for a, b in ((grid[:, :-1], grid[:-1]), (grid[:, 1:], grid[1:]))
    )
    numbered = pd.DataFrame({"from": tails, "to": heads, "km": 1 + np.random.default_rng(1).random(len(tails))})
    named = numbered.assign(**{end: "n" + numbered[end].astype(str) for end in ("from", "to")})
    for kind, frame in (("numbers", numbered), ("text", named)):
        request = {"source": frame["from"][5000], "target": frame["to"][9000], "minimize": "km", "directed": False}
        with tempfile.TemporaryDirectory() as folder:
            frame.to_csv(file := Path(folder, "arcs.csv"), index=False)
            of_file, of_frame = (min(seconds(skein.solve, n, **request) for _ in range(3)) for n in (file, frame))
        print(f"{len(frame):,} edges, nodes as {kind}: {of_frame:.2f} s from a frame, {of_file:.2f} s from its file")


if __name__ == "__main__":
    small_calls()
    large_frame()
