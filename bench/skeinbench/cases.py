"""The problems of the benchmarks: generated ones, and those in the user's folders."""

import csv
import json
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

from skeinbench import backbone
from skeinbench.measure import BenchError

REPOSITORY = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Case:
    name: str
    problem: Path
    kind: str


def kind_of(problem: Path) -> str:
    """Names a problem's kind after the rule that shapes it most."""
    spec = json.loads(problem.read_text(encoding="utf-8"))
    requests = spec["paths"] if isinstance(spec["paths"], list) else []
    kinds = {
        "replanning": "previous" in spec,
        "ordered stops": any(request.get("via", {}).get("ordered") for request in requests),
        "stops": any("via" in request for request in requests),
        "overlap": any("penalty" in rule for rule in spec.get("apart", [])),
        "diverse": "apart" in spec,
        "turns": "turns" in spec.get("avoid", {}),
        "balance": spec.get("balance"),
        "limits": any("limits" in request for request in requests),
        "demands": spec.get("disjoint") == "none",
    }
    return next((kind for kind, present in kinds.items() if present), "no length rule")


def board(folder: Path, flags: str) -> Path:
    """Writes a board with examples/generate, unless the folder holds it, and returns the problem's path."""
    problem = folder / "problem.json"
    if not problem.exists():
        command: list[str | Path] = ["go", "run", "./examples/generate", *flags.split(), folder]
        made = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, check=False)
        if made.returncode != 0:
            raise BenchError(f"cannot generate {folder.name}: {made.stderr.strip()}")
    return problem


def across(folder: Path, flags: str) -> Path:
    """Returns a problem of three paths between opposite corners of a board, with no length rule."""
    spec = json.loads(board(folder, flags).read_text())
    with (folder / "arcs.csv").open(newline="") as file:
        degree = Counter(node for arc in csv.reader(file) for node in arc[:2])
    # A board's nodes come row by row, and 5 is the most neighbours that one can have.
    free = [node for node, neighbours in degree.items() if neighbours == 5]
    request = {"name": "across", "from": free[0], "to": free[-1], "count": 3}
    problem = folder / "across.json"
    problem.write_text(json.dumps({"network": spec["network"], "minimize": "length", "paths": [request]}))
    return problem


def without_coordinates(problem: Path, copy: Path) -> Path:
    """Writes a copy of a problem that lacks the table of nodes."""
    spec = json.loads(problem.read_text(encoding="utf-8"))
    spec["network"].pop("nodes", None)
    spec["network"]["arcs"] = str(problem.resolve().parent / spec["network"]["arcs"])
    copy.write_text(json.dumps(spec))
    return copy


GENERATED: dict[str, Callable[[Path], Path]] = {
    "escape-7-within20": partial(board, flags="-escape -side 11 -paths 7 -within 0.2"),
    "escape-10-within50": partial(board, flags="-escape -side 14 -height 13 -paths 10 -within 0.5"),
    "escape-15-within20": partial(board, flags="-escape -side 20 -height 16 -paths 15 -within 0.2"),
    "routes-50-2-within2": partial(backbone.write, size=50, routes=2, within=0.02, seed=1),
    "routes-200-3-within5": partial(backbone.write, size=200, routes=3, within=0.05, seed=1),
    "routes-800-3-within2": partial(backbone.write, size=800, routes=3, within=0.02, seed=1),
    "escape-15-free": partial(board, flags="-escape -side 20 -height 16 -paths 15 -within -1"),
    "escape-100-free": partial(board, flags="-escape -side 100 -paths 100 -within -1 -weighted"),
    "across-95k-free": partial(across, flags="-side 225 -paths 1 -weighted"),
}


def choose(work: Path, patterns: Sequence[str], folders: Sequence[Path], *, generated: bool) -> list[Case]:
    """Returns the cases whose name matches a pattern, and writes the generated ones among them."""

    def wanted(name: str) -> bool:
        return any(fnmatch(name, pattern) for pattern in patterns)

    made = {name: make(work / name) for name, make in GENERATED.items() if generated and wanted(name)}
    cases = [Case(name, problem, kind_of(problem)) for name, problem in made.items()]
    for folder in folders:
        if not folder.is_dir():
            raise BenchError(f"--folder {folder} is not a folder")
        for path in sorted(folder.glob("*.json")) + sorted(folder.glob("*/*.json")):
            if path.parent == folder and wanted(path.stem):
                cases.append(Case(path.stem, path.resolve(), kind_of(path)))
            elif path.parent != folder and wanted(name := f"{path.parent.name}-{path.stem}"):
                cases.append(Case(name, path.resolve(), path.parent.name))
    if not cases:
        raise BenchError(f"no case matches {','.join(patterns)}; the generated ones are {', '.join(GENERATED)}")
    return cases


def within(cases: Sequence[Case], seconds: float) -> Iterator[Case]:
    """Yields cases until so much time has passed, and then says which were left out."""
    deadline = time.monotonic() + seconds
    for i, case in enumerate(cases):
        if i > 0 and time.monotonic() > deadline:
            print(f"bench: out of time; not run: {', '.join(case.name for case in cases[i:])}", file=sys.stderr)
            return
        yield case
