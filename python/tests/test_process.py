"""The solver process is shared, comes back, and never stays behind."""

import concurrent.futures
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import pytest
from conftest import SOUTH, SOUTH_COST, endless

import skein_solver as skein
from skein_solver import _process

LONG_RUN = """
import signal, sys, networkx, skein_solver as skein
from conftest import endless

signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
ring = skein.Network(networkx.cycle_graph(4))
def tell(progress):
    if progress["paths"] and progress["jobs_running"]:
        print(skein._process._current._child.pid, flush=True)
try:
    skein.solve(**endless(), time_limit="1h", workers=2, progress=tell)
except KeyboardInterrupt:
    print("interrupted", flush=True)
    sys.stdin.readline()
    print(skein.solve(ring, source=0, target=2, count=2).objective)
"""


def family(pid: int) -> set[int]:
    """Returns a process and its children, as far as they are alive."""
    rows = [line.split() for line in subprocess.check_output(["ps", "-Ao", "pid=,ppid=,stat="], text=True).splitlines()]
    return {int(own) for own, parent, state in rows if pid in (int(own), int(parent)) and state[0] != "Z"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_no_process_or_file_is_left(stop: signal.Signals, tmp_path: Path) -> None:
    here = Path(__file__).parent
    environment = {**os.environ, "TMPDIR": str(tmp_path), "PYTHONPATH": f"{here}:{here.parent}"}
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-c", LONG_RUN], env=environment, stdin=pipe, stdout=pipe, text=True, start_new_session=True
    ) as python:
        assert python.stdout
        try:
            solvers = family(int(python.stdout.readline()))
            assert len(solvers) > 1 and list(tmp_path.iterdir())
            os.killpg(python.pid, stop)  # as a terminal does
            if stop == signal.SIGINT:
                assert "interrupted\n" in iter(python.stdout.readline, "")
            deadline = time.monotonic() + (0 if stop == signal.SIGINT else 30)
            while any(map(family, solvers)) and time.monotonic() < deadline:
                time.sleep(0.05)
            assert not any(map(family, solvers))
            assert not list(tmp_path.iterdir())
            if stop == signal.SIGINT:
                assert python.communicate("\n")[0] == "4\n"
                assert not list(tmp_path.iterdir())
        finally:
            python.kill()


def test_threads_share_one_process(france: Any) -> None:
    network = skein.Network(france)
    before = _process._current
    with concurrent.futures.ThreadPoolExecutor(8) as threads:
        objectives = list(threads.map(lambda _: skein.solve(network, **SOUTH).objective, range(16)))
    assert objectives == [SOUTH_COST] * 16
    assert _process._current is before


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_has_a_process_of_its_own(france: Any) -> None:
    network = skein.Network(france)
    if (child := os.fork()) == 0:
        try:
            os._exit(0 if skein.solve(network, **SOUTH).objective == SOUTH_COST else 1)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    assert skein.solve(network, **SOUTH).objective == SOUTH_COST


def test_a_killed_solver_fails_its_call_and_is_replaced(france: Any, tmp_path: Path, monkeypatch: Any) -> None:
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # for what it cannot remove
    network = skein.Network(france)
    with _process.process() as solver, pytest.raises(skein.SolverError, match="-9"):
        skein.solve(**endless(), time_limit="1h", progress=lambda _: solver._child.kill())
    assert skein.solve(network, **SOUTH).objective == SOUTH_COST


def test_an_exception_from_a_signal_handler_leaves_the_pipe_whole(france: Any) -> None:
    def give_up(*_: Any) -> None:
        raise TimeoutError

    before = signal.signal(signal.SIGALRM, give_up)
    try:
        with _process.process() as solver:
            solver._child.send_signal(signal.SIGSTOP)  # so that the frame is stuck in the pipe
            try:
                with pytest.raises(TimeoutError):
                    signal.setitimer(signal.ITIMER_REAL, 0.3)
                    solver.call({"verb": "where", "tests": ["a>1"], "title": "x" * 2**22}, (), None)
            finally:
                solver._child.send_signal(signal.SIGCONT)
            signal.alarm(120)  # in place of a hang
            assert skein.solve(france, **SOUTH).objective == SOUTH_COST
            assert not solver.ended
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, before)
