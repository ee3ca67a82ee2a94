"""python -m skeinbench.peers PEER PROBLEM RESULT SECONDS

The time in the result runs from reading the problem to the answer: Python's start and imports are not held
against a peer.
"""

import json
import sys
import time
from pathlib import Path

from skeinbench.peers import circuits, commodities, flows
from skeinbench.problem import Problem


def main(peer: str, problem_file: str, result_file: str, seconds: str) -> None:
    began = time.perf_counter()
    problem = Problem(Path(problem_file))
    if peer.startswith("cpsat"):
        answer = circuits.Circuits(problem, as_flows=peer == "cpsat-flow").solve(began + float(seconds))
    elif peer == "highs-flow":
        answer = commodities.Commodities(problem).solve(began + float(seconds))
    else:
        answer = flows.solve(problem, {"networkx": flows.by_networkx, "ortools-flow": flows.by_ortools}[peer])
    Path(result_file).write_text(json.dumps(answer.result(problem, time.perf_counter() - began)))


if __name__ == "__main__":
    main(*sys.argv[1:])
