"""Time and memory on large boards: what workers, size and coordinates change."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from skeinbench import cases, projection, table
from skeinbench.measure import Run, medians, solve

DEFAULT_PARTS = ("demo", "across", "growth", "workers", "coordinates", "whole")
PARTS = (*DEFAULT_PARTS, "10m")

WIDTH = "Work ÷ chain"

BOARDS = {"95k": "-side 225 -paths 600", "1m": "-side 730 -paths 6000", "10m": "-side 2310 -paths 60000"}


@dataclass
class Scale:
    skein: Path
    work: Path
    timeout: float
    million: Path | None  # a problem in place of the generated board
    small: Path | None  # the same for 95,000 nodes
    repeats: int
    rows: dict[str, tuple[str, Path, str]] = field(default_factory=dict)  # title, problem and flags
    runs: dict[str, Run] = field(default_factory=dict)

    def run(self, parts: Sequence[str]) -> list[str]:
        """Prints the tables, and returns what was wrong with the answers."""
        table.heading("Problem", "Flags", "Status", "Objective", "Gap", "Regions", "Time", "Peak memory", WIDTH)
        if "demo" in parts:
            self.add("demo", "France", cases.REPOSITORY / "examples/france/problem.yaml", "")
        if "across" in parts:
            self.add("across", "3 paths across a million nodes", cases.across(self.work / "1m", BOARDS["1m"]), "")
        if "growth" in parts:
            title = self.small.name if self.small else "95,000 nodes, 600 paths"
            self.add("95k", title, self.small or self.board("95k"), "--gap 0.02 --workers 2")
        if not {"growth", "workers", "coordinates", "whole"}.isdisjoint(parts):
            self.on_a_million(parts)
        self.measure(self.timeout, self.repeats)
        if "10m" in parts:
            self.add("10m", "Ten million nodes, 60,000 paths", self.board("10m"), "--gap 0.02 --workers 2")
            self.measure(10 * self.timeout, 1)
        return [f"{key}: {run.fault}" for key, run in self.runs.items() if run.fault] + self.conclude()

    def board(self, size: str) -> Path:
        return cases.board(self.work / size, BOARDS[size])

    def on_a_million(self, parts: Sequence[str]) -> None:
        problem = self.million or self.board("1m")
        title = self.million.name if self.million else "A million nodes, 6,000 paths"
        self.add("two", title, problem, "--gap 0.02 --workers 2")
        if "workers" in parts:
            self.add("one", title, problem, "--gap 0.02 --workers 1")
        if "whole" in parts:
            self.add("whole", title, problem, "--gap 0.02 --workers 1 --regions 1")
        if "coordinates" in parts:
            bare = cases.without_coordinates(problem, self.work / "no-coordinates.json")
            self.add("bare", f"{title}, no coordinates", bare, "--gap 0.02 --workers 2")

    def add(self, key: str, title: str, problem: Path, flags: str) -> None:
        self.rows[key] = (title, problem, flags)

    def measure(self, timeout: float, repeats: int) -> None:
        """Runs the rows that were added, and shows them."""
        attempts = [
            functools.partial(solve, self.skein, problem, self.work / f"result-{key}.json", timeout, flags.split())
            for key, (_, problem, flags) in self.rows.items()
        ]
        for (key, (title, _, flags)), run in zip(self.rows.items(), medians(attempts, repeats), strict=True):
            self.runs[key] = run
            show(title, flags, run)
        self.rows.clear()

    def conclude(self) -> list[str]:
        runs = {key: run for key, run in self.runs.items() if run.answered}
        if "two" not in runs:
            return []
        two, faults = runs["two"], []
        print()
        if small := runs.get("95k"):
            time, memory = two.seconds / small.seconds, two.megabytes / max(small.megabytes, 1)
            print(f"- From 95,000 nodes to a million, time grows {time:.1f}-fold and memory {memory:.1f}-fold.")
        if bare := runs.get("bare"):
            print(f"- Without coordinates the run takes {bare.seconds / two.seconds:.2f} times as long.")
        if whole := runs.get("whole"):
            print(f"- Two workers are {whole.seconds / two.seconds:.2f} times as fast as one on the undivided board.")
        if one := runs.get("one"):
            same = one.result["paths"] == two.result["paths"]
            paths = "the same paths" if same else "OTHER paths"
            print(f"- Two workers are {one.seconds / two.seconds:.2f} times as fast as one, and give {paths}.")
            if not same and max(one.seconds, two.seconds) < self.timeout:
                faults.append("one worker and two gave different paths, though neither run ended on the clock")
            projection.show(one.result, {1: one.seconds, 2: two.seconds})
        return faults


def show(title: str, flags: str, run: Run) -> None:
    figures = [f"{run.result['objective']:,.10g}", f"{run.gap:.2%}"] if run.answered else ["", ""]
    stats = run.result.get("stats", {})
    table.row(
        title,
        f"`{flags}`" if flags else "",
        "FAILED" if run.fault else run.status,
        *figures,
        str(stats.get("regions", "")),
        table.seconds(run.seconds),
        f"{run.megabytes:,.0f} MB" if run.megabytes else "",
        f"{stats['work_seconds'] / stats['chain_seconds']:.1f}" if "chain_seconds" in stats else "",
    )
