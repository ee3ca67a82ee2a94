"""Runs a solver, measures it, and checks its answer."""

import contextlib
import json
import os
import platform
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

SAMPLE_SECONDS = 0.1


class BenchError(Exception):
    """The benchmark cannot go on."""


@dataclass
class Run:
    """One solver on one problem."""

    seconds: float
    megabytes: float = 0
    result: dict[str, Any] = field(default_factory=lambda: {"status": "unknown", "paths": []})
    fault: str = ""  # a crash or an invalid answer

    @property
    def status(self) -> str:
        return str(self.result["status"])

    @property
    def answered(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible") and not self.fault

    @property
    def explaining(self) -> float:
        """Returns the seconds that skein took, after a proof of infeasibility, to look for its cause and a remedy."""
        return float(sum(job["end"] - job["start"] for job in self.result.get("jobs", []) if job["kind"] == "explain"))

    @property
    def gap(self) -> float:
        objective, bound = float(self.result["objective"]), float(self.result["bound"])
        return (objective - bound) / objective if objective else 0


def family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.NoSuchProcess:
        return []


def megabytes(process: psutil.Process) -> float:
    """Returns the resident memory of a process, less the files that it has mapped."""
    try:
        memory = process.memory_info()
    except psutil.NoSuchProcess:
        return 0
    return float(memory.rss - getattr(memory, "shared", 0)) / 2**20


def measure(command: Sequence[str | Path], output: Path, timeout: float) -> Run:
    """Runs a command that writes a result file. One that far overruns its time-out is killed, and has no answer."""
    output.unlink(missing_ok=True)
    log = output.with_suffix(".log")
    run, ended, killed = Run(0), threading.Event(), threading.Event()

    def watch(root: psutil.Process) -> None:
        while not ended.wait(SAMPLE_SECONDS):
            processes = family(root)
            run.megabytes = max(run.megabytes, sum(map(megabytes, processes)))
            if time.perf_counter() - began > 1.1 * timeout + 5:
                killed.set()
                for process in processes:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        process.kill()

    with log.open("w") as stream:
        began = time.perf_counter()
        # A run without an answer leaves its checkpoint in the temporary folder.
        environment = {**os.environ, "TMPDIR": str(output.parent)}
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stream, stderr=stream, env=environment)
        watcher = threading.Thread(target=watch, args=[psutil.Process(child.pid)], daemon=True)
        watcher.start()
        code = child.wait()
        run.seconds = time.perf_counter() - began
        ended.set()
        watcher.join()
    if output.exists():
        run.result = json.loads(output.read_text(encoding="utf-8"))
    elif not killed.is_set():
        run.fault = f"exit {code} and no result: {log.read_text(errors='replace').strip()[-500:]}"
    return run


def verify(skein: Path, problem: Path, output: Path, run: Run) -> Run:
    """Has `skein check` judge the answer of a run, if it has one."""
    if run.answered:
        check = subprocess.run([skein, "check", problem, output], capture_output=True, text=True, check=False)
        if check.returncode != 0:
            run.fault = f"invalid answer: {(check.stdout + check.stderr).strip()[:500]}"
    return run


def solve(skein: Path, problem: Path, output: Path, timeout: float, flags: Sequence[str] = ()) -> Run:
    """Measures `skein solve` from the start of its process to its exit."""
    command: list[str | Path] = [skein, "solve", problem, "-o", output, "--time-limit", f"{timeout:g}s", *flags]
    return verify(skein, problem, output, measure(command, output, timeout))


def machine(skein: Path) -> str:
    """Describes the binary and the hardware in one line."""
    version = subprocess.run([skein, "--version"], capture_output=True, text=True, check=False).stdout.strip()
    processor, details = platform.machine(), Path("/proc/cpuinfo")
    for line in details.read_text().splitlines() if details.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    memory = psutil.virtual_memory().total / 2**30
    return f"{version} on {processor}, {os.cpu_count()} cores, {memory:.0f} GiB, load {os.getloadavg()[0]:.1f}."


def medians(attempts: Sequence[Callable[[], Run]], count: int) -> list[Run]:
    """Returns each attempt's middle run in time, or one that went wrong. They take turns, since speed drifts."""
    turns = [[attempt() for attempt in attempts] for _ in range(count)]
    by_time = [sorted(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True)]
    return [next((run for run in runs if run.fault), runs[count // 2]) for runs in by_time]
