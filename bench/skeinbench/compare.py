"""Times to a proof: skein beside its peers, on the same problems, one run at a time."""

import itertools
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from skeinbench import table
from skeinbench.cases import Case, within
from skeinbench.measure import Run, measure, solve, verify
from skeinbench.problem import Problem, UnsupportedError

PEERS = {
    "highs": "HiGHS, arc model",
    "highs-flow": "HiGHS, flows by source",
    "cpsat": "CP-SAT, circuits",
    "cpsat-flow": "CP-SAT, flows",
    "networkx": "NetworkX flow",
    "ortools-flow": "OR-Tools flow",
}

# Nobody would give a model of more paths × arcs than this to a solver.
LARGE = 500_000

NO_PROOF = 60  # the seconds that a run of skein without a proof counts as, at least


@dataclass
class Row:
    name: str
    kind: str
    runs: dict[str, Run]  # by solver


def suited(path: Path) -> set[str]:
    """Returns the peers that a problem is given to."""
    try:
        problem = Problem(path)
    except UnsupportedError:
        return {"highs"}
    small, commodities = problem.size() <= LARGE, len({(r.sources, r.quantity) for r in problem.requests})
    able = {
        "highs": small,
        "highs-flow": problem.is_traffic() and commodities * len(problem.arcs) <= LARGE,
        "cpsat": small and not (problem.is_traffic() and problem.disjoint == "none"),
        "cpsat-flow": small and not problem.rewards_detours(),
        "networkx": problem.is_flow(),
        "ortools-flow": problem.is_flow(),
    }
    return {peer for peer in PEERS if able[peer]}


def contradictions(runs: dict[str, Run]) -> list[str]:
    """Returns the proofs and bounds that another solver's verified answer refutes."""
    found = []
    for (claimant, claim), (finder, answer) in itertools.permutations(runs.items(), 2):
        if not answer.answered or answer.fault:
            continue
        count, objective = len(answer.result["paths"]), answer.result["objective"]
        if claim.status == "infeasible":
            found.append(f"{claimant} claims infeasibility, but {finder} has an answer")
        elif claim.answered and claim.result["paths_bound"] < count:
            found.append(f"{claimant} claims at most {claim.result['paths_bound']} paths, but {finder} has {count}")
        elif claim.answered and len(claim.result["paths"]) == count:
            bound, penalty = claim.result["bound"], answer.result.get("penalty", 0)
            if claim.result.get("penalty_bound", 0) > penalty:
                found.append(f"{claimant} claims a penalty of {claim.result['penalty_bound']}; {finder} has {penalty}")
            elif penalty <= claim.result.get("penalty", 0) and bound > objective + 1e-6 * max(1, objective):
                found.append(f"{claimant} claims a bound of {bound}, but {finder} has an answer of {objective}")
    return found


def best(runs: dict[str, Run]) -> str:
    answers = [run.result for run in runs.values() if run.answered and not run.fault]
    if answers:
        result = min(answers, key=lambda r: (-len(r["paths"]), r.get("penalty", 0), r["objective"]))
        return f"{result['objective']:.10g}" + (f", penalty {result['penalty']}" if result.get("penalty") else "")
    return "infeasible" if any(run.proven for run in runs.values()) else "none"


@dataclass
class Comparison:
    skein: Path
    work: Path
    peers: Sequence[str]
    timeout: float
    peer_timeout: float

    def run(self, cases: Sequence[Case], seconds: float) -> list[str]:
        """Prints the table, and returns what was wrong with the answers."""
        print(f"OR-Tools {version('ortools')}, NetworkX {version('networkx')}. Time to a proof, and its ratio to")
        print(
            f"skein's. skein has {self.timeout:g} s, and without a proof counts as {max(self.timeout, NO_PROOF):g} s."
        )
        print(f"A peer has {self.peer_timeout:g} s, and without a proof counts as that. **Bold**: the peer wins.\n")
        able = {case: suited(case.problem) for case in cases}
        peers = [peer for peer in self.peers if any(peer in suits for suits in able.values())]
        table.heading("Case", "Best answer", "skein", *(PEERS[peer] for peer in peers))
        rows, faults = [], []
        for case in within(cases, seconds):
            solvers = ["skein", *(peer for peer in peers if peer in able[case])]
            runs = {solver: self.attempt(solver, case) for solver in solvers}
            rows.append(Row(case.name, case.kind, runs))
            table.row(case.name, best(runs), self.cell(runs["skein"]), *(self.versus(runs, p) for p in peers))
            faults += [f"{case.name}: {solver}: {run.fault}" for solver, run in runs.items() if run.fault]
            faults += [f"{case.name}: {text}" for text in contradictions(runs)]
        self.summarise(rows, peers)
        return faults

    def attempt(self, solver: str, case: Case) -> Run:
        output = self.work / f"{case.name}.{solver}.json"
        if solver == "skein":
            return solve(self.skein, case.problem, output, self.timeout)
        if solver == "highs":
            return solve(self.skein, case.problem, output, self.peer_timeout, ["--method", "arc", "--regions", "1"])
        peer = [sys.executable, "-m", "skeinbench.peers", solver]
        run = measure([*peer, case.problem, output, str(self.peer_timeout)], output, self.peer_timeout)
        run.seconds = run.result.get("stats", {}).get("seconds", run.seconds)
        return verify(self.skein, case.problem, output, run)

    def counted(self, runs: dict[str, Run], solver: str) -> float:
        """Returns the time to a proof. Short time-outs never work in skein's favour."""
        if runs[solver].proven:
            return runs[solver].seconds - runs[solver].explaining
        if solver == "skein" or not runs["skein"].proven:
            return max(self.timeout, NO_PROOF)
        return self.peer_timeout

    def ratio(self, runs: dict[str, Run], peer: str) -> float:
        return self.counted(runs, peer) / self.counted(runs, "skein")

    def wins(self, runs: dict[str, Run], peer: str) -> bool:
        """Tells whether a peer has the earlier proof or, where neither has one, the better answer."""
        ours, theirs = runs["skein"], runs[peer]
        if ours.proven != theirs.proven:
            return theirs.proven
        if ours.proven:
            return self.ratio(runs, peer) < 1
        return best({"skein": ours}) != best({"skein": ours, peer: theirs})

    def cell(self, run: Run) -> str:
        if run.fault:
            return "FAILED"
        if run.proven:
            after = f", then {table.seconds(run.explaining)} to explain" if run.explaining else ""
            return table.seconds(run.seconds - run.explaining) + after
        return f"gap {run.gap:.1%}" if run.answered else "no answer"

    def versus(self, runs: dict[str, Run], peer: str) -> str:
        if peer not in runs:
            return ""
        text = f"{self.cell(runs[peer])} ({table.figure(self.ratio(runs, peer))}×)"
        return f"**{text}**" if self.wins(runs, peer) else text

    def summarise(self, rows: list[Row], peers: list[str]) -> None:
        print(
            "\nBy kind: skein's geometric mean; for each peer that of its ratios, the lowest ratio, and its proofs.\n"
        )
        table.heading("Kind", "skein", *(PEERS[peer] for peer in peers))
        for kind in dict.fromkeys(row.kind for row in rows):
            group = [row.runs for row in rows if row.kind == kind]
            mean = table.seconds(geometric_mean(self.counted(runs, "skein") for runs in group))
            ours = f"{mean}, {sum(runs['skein'].proven for runs in group)} of {len(group)}"
            table.row(kind, ours, *(self.mean([runs for runs in group if peer in runs], peer) for peer in peers))
        print()
        for peer in peers:
            won = [row.name for row in rows if peer in row.runs and self.wins(row.runs, peer)]
            print(f"- {PEERS[peer]} wins: {', '.join(won) or 'no case'}.")

    def mean(self, group: list[dict[str, Run]], peer: str) -> str:
        if not group:
            return ""
        ratios, proofs = [self.ratio(runs, peer) for runs in group], sum(runs[peer].proven for runs in group)
        return f"{table.figure(geometric_mean(ratios))}×, lowest {table.figure(min(ratios))}×, {proofs} of {len(group)}"
