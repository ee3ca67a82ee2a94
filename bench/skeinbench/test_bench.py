"""The arithmetic behind the tables, and the peers' models on problems small enough to solve by hand."""

import json
import math
import tempfile
import unittest
from pathlib import Path
from typing import Any

from skeinbench import chips
from skeinbench.compare import Comparison, contradictions
from skeinbench.first import first_answer
from skeinbench.measure import BenchError, Run
from skeinbench.peers import flows
from skeinbench.peers.circuits import Circuits
from skeinbench.peers.commodities import Commodities
from skeinbench.problem import Problem, Weight
from skeinbench.projection import Job, makespan, serial_seconds

# Four ways from s to t, of lengths 1, 4, 4.5 and 9, and a detached cycle that would pad the first to 4.
ARCS = "from,to,length\ns,t,1\ns,a,2\na,t,2\ns,b,2\nb,t,2.5\ns,c,4\nc,t,5\nx,y,1\ny,z,1\nz,x,1\n"

# A square s-p-q-t with both diagonals. The way s-p-t and the arc q-t lie in one duct.
SQUARE = "from,to,length,duct,capacity\ns,p,1,d,3\np,q,1,,9\nq,t,1,d,2\ns,q,4,,9\np,t,5,d,9\n"


def two_routes(rules: dict[str, Any], limits: dict[str, Any] | None = None, count: object = 2) -> Problem:
    return written(ARCS, rules, {"count": count, "limits": limits or {}})


def written(arcs: str, rules: dict[str, Any], own: dict[str, Any]) -> Problem:
    request = {"name": "r", "from": "s", "to": "t", **own}
    spec = {"network": {"arcs": "arcs.csv", "directed": False}, "minimize": "length", "paths": [request], **rules}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "arcs.csv").write_text(arcs)
        Path(folder, "problem.json").write_text(json.dumps(spec))
        return Problem(Path(folder, "problem.json"))


def answer(objective: float, bound: float, seconds: float = 1) -> Run:
    status = "optimal" if objective == bound else "feasible"
    return Run(seconds, 0, {"status": status, "objective": objective, "bound": bound, "paths_bound": 1, "paths": [{}]})


class ChipTest(unittest.TestCase):
    def test_published_file_is_read_with_spare_tracks(self) -> None:
        text = "grid 4 3\nvertical capacity 5\nhorizontal capacity 7\nnum net 2\na 0 2\n0 0\n3 2\nb 1 2\n1 1\n1 1\n"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "c.txt")
            path.write_text(text)
            self.assertEqual(chips.read(f"{path}+1"), chips.Chip("c+1", 4, 3, 8, 6, [((0, 0), (3, 2))]))
            path.write_text(text[:-4])
            self.assertRaises(BenchError, chips.read, str(path))

    def test_first_answer_is_not_the_first_bound(self) -> None:
        timeline = [{"seconds": 1, "bound": 5}, {"seconds": 2, "objective": 9}, {"seconds": 3, "objective": 7}]
        self.assertEqual(first_answer(Run(4, 0, {"timeline": timeline})), (2, 9))


class Peers(unittest.TestCase):
    def test_circuits(self) -> None:
        for problem, expected in [
            (two_routes({}), ("optimal", 5)),
            (two_routes({}, {"length": {"min": 4.1}}), ("optimal", 13.5)),
            (two_routes({}, {"hops": {"max": 1}}), ("infeasible", 0)),
            (two_routes({}, {"length": {"min": 4.1}}, count={"max": 1}), ("optimal", 4.5)),
            (two_routes({}, {"length": {"equal": 3}}, count={"max": 1}), ("optimal", 0)),
            (two_routes({"shared_ends": False}), ("infeasible", 0)),
            (two_routes({"balance": [{"weight": "length", "within": 0.1}]}), ("optimal", 8.5)),
            (two_routes({"balance": [{"weight": "length", "within": 0.05}]}), ("infeasible", 0)),
            (two_routes({"balance": [{"weight": "length", "spread": 0.5}]}), ("optimal", 8.5)),
            (two_routes({"balance": [{"weight": "length", "within": 0.5, "around": 9}]}), ("optimal", 13.5)),
        ]:
            result = Circuits(problem).solve(math.inf).result(problem, 0)
            self.assertEqual((result["status"], result["objective"]), expected)

    def test_planners_rules(self) -> None:
        cases: list[tuple[dict[str, Any], dict[str, Any], tuple[str, float, int]]] = [
            ({}, {"via": {"nodes": ["q", "p"]}}, ("optimal", 3, 0)),
            ({}, {"via": {"nodes": ["q", "p"], "ordered": True}}, ("optimal", 10, 0)),
            ({"avoid": {"turns": [["s", "p", "q"]]}}, {}, ("optimal", 5, 0)),
            ({"disjoint": "arc"}, {"count": 2}, ("optimal", 11, 0)),
            ({"disjoint": "none"}, {"count": 3}, ("optimal", 12, 0)),
            ({"disjoint": "none"}, {"count": 2, "quantity": 2}, ("optimal", 22, 0)),
            ({"apart": [{"by": "duct"}]}, {"count": 2}, ("infeasible", 0, 0)),
            ({"apart": [{"by": "duct", "penalty": 2}]}, {"count": 2}, ("optimal", 6, 2)),
            ({"apart": [{"by": "node", "penalty": 1}]}, {"count": 3}, ("optimal", 16, 3)),
        ]
        for rules, own, expected in cases:
            problem = written(SQUARE, rules, own)
            models: list[Circuits | Commodities] = [Circuits(problem)]
            models += [] if problem.rewards_detours() else [Circuits(problem, as_flows=True)]
            models += [Commodities(problem)] if problem.is_traffic() else []
            for model in models:
                result = model.solve(math.inf).result(problem, 0)
                self.assertEqual((result["status"], result["objective"], result.get("penalty", 0)), expected)

    def test_flows(self) -> None:
        for solver in (flows.by_networkx, flows.by_ortools):
            for count, expected in [(3, ("optimal", 9.5)), (5, ("infeasible", 0))]:
                problem = two_routes({}, count=count)
                result = flows.solve(problem, solver).result(problem, 0)
                self.assertEqual((result["status"], result["objective"]), expected)


class Tables(unittest.TestCase):
    def test_a_false_claim_is_found(self) -> None:
        self.assertEqual(contradictions({"a": answer(10, 10), "b": answer(12, 9)}), [])
        self.assertEqual(len(contradictions({"a": answer(11, 11), "b": answer(10, 9)})), 1)
        self.assertEqual(len(contradictions({"a": Run(1, 0, {"status": "infeasible"}), "b": answer(10, 9)})), 1)

    def test_a_run_without_a_proof_counts_as_the_time_out(self) -> None:
        comparison = Comparison(Path(), Path(), [], timeout=60, peer_timeout=60)
        self.assertEqual(comparison.ratio({"skein": answer(5, 5, 2), "p": answer(6, 4, 70)}, "p"), 30)
        self.assertTrue(comparison.wins({"skein": answer(5, 5, 2), "p": answer(5, 5, 1)}, "p"))
        self.assertTrue(comparison.wins({"skein": answer(6, 4), "p": answer(5, 4)}, "p"))
        self.assertFalse(comparison.wins({"skein": answer(5, 4), "p": answer(5, 4)}, "p"))

    def test_short_time_outs_do_not_favour_skein(self) -> None:
        comparison = Comparison(Path(), Path(), [], timeout=10, peer_timeout=10)
        self.assertEqual(comparison.ratio({"skein": answer(5, 5, 2), "p": answer(6, 4, 10)}, "p"), 5)
        self.assertEqual(comparison.ratio({"skein": answer(6, 4, 10), "p": answer(5, 5, 6)}, "p"), 0.1)

    def test_replay(self) -> None:
        jobs = [Job(0, 1), Job(1, 2, [0]), Job(2, 3, [0]), Job(3, 4, [0]), Job(4, 1, [1])]
        self.assertEqual([makespan(jobs, workers) for workers in (1, 2, 512)], [11, 7, 5])
        self.assertEqual(serial_seconds([{"start": 1, "end": 4}, {"start": 2, "end": 3}, {"start": 6, "end": 7}], 9), 5)

    def test_a_weight_drops_the_noise_of_floats(self) -> None:
        self.assertEqual(Weight.parse(["12.300000000000001", "100", "0.25"]), Weight([1230, 10000, 25], 100))
