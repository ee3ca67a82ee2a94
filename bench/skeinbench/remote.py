"""What remote workers and a resume cost on a large board, and what a sweep gains. All of it runs over loopback."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import statistics
import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from skeinbench import cases, table
from skeinbench.measure import BenchError, Run, medians, solve

GAP = ("--gap", "0.02")
WORKERS = 2
SWEPT_BOARD = "-escape -side 120 -paths 150 -within -1"  # one minimum-cost flow


def run(skein: Path, problem: Path, work: Path, timeout: float, repeats: int) -> list[str]:
    """Prints a table, and returns what was wrong with the answers."""
    os.environ["SKEIN_TOKEN"] = secrets.token_hex(16)
    table.heading("Run", "Time")
    flags = [*GAP, "--workers", str(WORKERS)]
    local, remote = medians(
        [
            lambda: solve(skein, problem, work / "result-local.json", timeout, flags),
            lambda: with_remote_workers(skein, problem, work, timeout),
        ],
        repeats,
    )
    table.row(f"{WORKERS} local workers", table.seconds(local.seconds))
    if not local.answered:
        return [f"the local run has no answer: {local.fault or local.status}"]
    table.row(f"{WORKERS} remote workers", table.seconds(remote.seconds))
    restart = time_to_resume(skein, problem, work, timeout, len(local.result["jobs"]) // 2)
    table.row("`skein resume` until a job starts, after SIGKILL half-way", table.seconds(restart))
    in_turn, side_by_side = sweep_times(skein, work, timeout, repeats)
    table.row(f"A sweep of 16 small runs on {WORKERS} workers, one at a time", table.seconds(in_turn))
    table.row("The same side by side", f"{table.seconds(side_by_side)} ({side_by_side / in_turn:.2f})")

    same = local.result["paths"] == remote.result["paths"]
    paths = "the same paths" if same else "OTHER paths"
    print(f"\n- Remote workers take {remote.seconds / local.seconds:.2f} times as long, and give {paths}.")
    faults = [fault for fault in (local.fault, remote.fault) if fault]
    if not same and max(local.seconds, remote.seconds) < timeout:
        faults.append("local and remote workers gave different paths, though neither run ended on the clock")
    return faults


def sweep_times(skein: Path, work: Path, timeout: float, repeats: int) -> tuple[float, float]:
    """Returns the median times of a sweep whose runs are one job each, one at a time and side by side."""
    board = cases.board(work / "sweep", SWEPT_BOARD)
    seeds = ",".join(str(seed) for seed in range(1, 17))
    command = [str(skein), "sweep", str(board), "--regions", "1", "--seed", seeds, "--workers", str(WORKERS), "--quiet"]

    def timed(*flags: str) -> float:
        began = time.perf_counter()
        if subprocess.run([*command, *flags], timeout=timeout, check=False).returncode:
            raise BenchError("the sweep has no answer")
        return time.perf_counter() - began

    pairs = [(timed("--parallel", "1"), timed()) for _ in range(repeats)]
    return statistics.median(pair[0] for pair in pairs), statistics.median(pair[1] for pair in pairs)


def with_remote_workers(skein: Path, problem: Path, work: Path, timeout: float) -> Run:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    with contextlib.ExitStack() as workers:
        for _ in range(WORKERS):
            command: list[str | Path] = [skein, "worker", "--nats", f"nats://{address}", "--workers", "1"]
            workers.enter_context(running(command, subprocess.DEVNULL))
        flags = [*GAP, "--listen", address, "--workers", "0"]
        return solve(skein, problem, work / "result-remote.json", timeout, flags)


def time_to_resume(skein: Path, problem: Path, work: Path, timeout: float, jobs: int) -> float:
    """Kills a run once it has stored so many jobs, and times its resume up to the next one."""
    state = work / "state"
    shutil.rmtree(state, ignore_errors=True)
    flags = ["--workers", str(WORKERS), "--log-json"]
    until([skein, "solve", problem, "--state", state, *GAP, *flags], "job stored", max(jobs, 1), timeout)
    return until([skein, "resume", state, *flags], "job started", 1, timeout)


def until(command: Sequence[str | Path], message: str, count: int, timeout: float) -> float:
    """Runs a command until it has logged a message so many times, and returns how long that took."""
    began = time.perf_counter()
    with running(command, subprocess.PIPE) as process:
        watchdog = threading.Timer(timeout, process.kill)
        watchdog.start()
        try:
            for line in process.stderr or []:
                if line.startswith("{") and json.loads(line)["msg"] == message:
                    count -= 1
                if count == 0:
                    return time.perf_counter() - began
        finally:
            watchdog.cancel()
    raise BenchError(f"skein {command[1]} ended before it had logged {message!r} often enough")


@contextlib.contextmanager
def running(command: Sequence[str | Path], log: int) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log, text=True) as process:
        try:
            yield process
        finally:
            process.kill()
