"""The time to a first valid answer on chips, beside a plain router by negotiated congestion."""

import functools
import math
import subprocess
from collections.abc import Iterable
from pathlib import Path

from skeinbench import table
from skeinbench.cases import REPOSITORY
from skeinbench.chips import Chip
from skeinbench.measure import BenchError, Run, measure, solve, verify


def first_answer(run: Run) -> tuple[float, float]:
    """Returns the seconds from the start of a run to its first answer, and that answer's objective."""
    answers = (m for m in run.result.get("timeline", []) if m.get("objective") is not None)
    return next(((m["seconds"], m["objective"]) for m in answers), (math.inf, math.inf))


def build_baseline(work: Path) -> Path:
    command: list[str | Path] = ["go", "build", "-o", work / "pathfinder", "./bench/pathfinder"]
    made = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, check=False)
    if made.returncode != 0:
        raise BenchError(f"cannot build the baseline: {made.stderr.strip()}")
    return work / "pathfinder"


def route(baseline: Path, skein: Path, problem: Path, timeout: float) -> Run:
    output = problem.with_name("pathfinder.json")
    return verify(skein, problem, output, measure([baseline, problem.parent, output], output, timeout))


def run(skein: Path, chips: Iterable[Chip], work: Path, timeout: float, repeats: int) -> list[str]:
    """Prints the table, and returns what was wrong with the answers."""
    baseline, faults = build_baseline(work), []
    columns = ("over the shortest", "to its exit")
    table.heading("Chip", "Nets", "skein", *columns, "PathFinder", *columns, "skein ÷ PathFinder")
    for chip in chips:
        problem = chip.write(work / chip.name)
        attempts = (
            functools.partial(solve, skein, problem, problem.with_name("skein.json"), timeout, ["--gap", "1"]),
            functools.partial(route, baseline, skein, problem, timeout),
        )
        turns = [[attempt() for attempt in attempts] for _ in range(repeats)]
        faults += [f"{chip.name}: {run.fault}" for turn in turns for run in turn if run.fault]
        ours, theirs = (sorted(runs, key=first_answer)[repeats // 2] for runs in zip(*turns, strict=True))
        ratio = first_answer(ours)[0] / first_answer(theirs)[0]
        compared = f"{ratio:.2f}" if ours.answered and theirs.answered else ""
        table.row(chip.name, f"{len(chip.nets):,}", *cells(chip, ours), *cells(chip, theirs), compared)
    return faults


def cells(chip: Chip, run: Run) -> list[str]:
    if not run.answered:
        return ["no answer", "", table.seconds(run.seconds)]
    seconds, objective = first_answer(run)
    return [table.seconds(seconds), f"{objective / chip.shortest - 1:.1%}", table.seconds(run.seconds)]
