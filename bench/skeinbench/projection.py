"""Projects a run to other numbers of workers, by replaying the jobs in its result file.

Usage: python3 -m skeinbench.projection RESULT.json, for the result of a run on one worker.
"""

import heapq
import itertools
import json
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from skeinbench import table

WORKERS = (1, 2, 4, 16, 64, 512)


@dataclass(frozen=True)
class Job:
    id: int
    seconds: float
    after: Sequence[int] = ()


def makespan(jobs: Sequence[Job], workers: int) -> float:
    """Returns the time of one round, if a free worker always takes the ready job with the lowest number."""
    by_id = {job.id: job for job in jobs}
    waits = {job.id: set(job.after) & by_id.keys() for job in jobs}
    followers = defaultdict(list)
    for job in jobs:
        for earlier in waits[job.id]:
            followers[earlier].append(job.id)
    ready = sorted(job.id for job in jobs if not waits[job.id])
    running: list[tuple[float, int]] = []
    now = 0.0
    while ready or running:
        while ready and len(running) < workers:
            job = by_id[heapq.heappop(ready)]
            heapq.heappush(running, (now + job.seconds, job.id))
        now, done = heapq.heappop(running)
        for follower in followers[done]:
            waits[follower].remove(done)
            if not waits[follower]:
                heapq.heappush(ready, follower)
    return now


def rounds_of(records: list[dict[str, Any]]) -> list[list[Job]]:
    ordered = sorted(records, key=lambda record: record["round"])
    return [
        [Job(record["id"], record["end"] - record["start"], record.get("after", ())) for record in group]
        for _, group in itertools.groupby(ordered, key=lambda record: record["round"])
    ]


def serial_seconds(records: list[dict[str, Any]], seconds: float) -> float:
    """Returns the time of a run during which no job ran: reading, dividing, passing jobs on, verifying, writing."""
    reached = 0.0
    for start, end in sorted((record["start"], record["end"]) for record in records):
        seconds -= max(0, end - max(start, reached))
        reached = max(reached, end)
    return seconds


def show(result: dict[str, Any], measured: dict[int, float]) -> None:
    """Prints the projection of a run on one worker, beside the times measured by number of workers.

    The coordinator's time between jobs counts as serial. What it does beside the jobs (cutting, packing, verifying)
    is shared among the rounds by their work, and bounds each of them if the coordinator has one core. No number of
    workers or cores beats the run's longest chain.
    """
    records, stats = result.get("jobs", []), result["stats"]
    seconds, work, chain = measured.get(1, stats["seconds"]), stats["work_seconds"], stats["chain_seconds"]
    rounds, serial = rounds_of(records), serial_seconds(records, seconds)
    of_jobs = sum(record.get("work", 0) for record in records)
    beside = max(work - of_jobs - serial, 0) / max(of_jobs, 1e-9)
    print(f"\nProjection from the run on one worker: {len(records):,} jobs in {len(rounds)} rounds.\n")
    table.heading("Workers", "Projected", "Speed-up", "With a coordinator of one core", "Serial share", "Measured")
    for workers in WORKERS:
        spans = [(makespan(jobs, workers), beside * sum(job.seconds for job in jobs)) for jobs in rounds]
        total = max(serial + sum(span for span, _ in spans), min(chain, seconds))
        narrow = max(serial + sum(max(both) for both in spans), total)
        real = table.seconds(measured[workers]) if workers in measured else ""
        speed_ups = f"{seconds / total:.1f}×", f"{seconds / narrow:.1f}×"
        table.row(str(workers), table.seconds(total), *speed_ups, f"{serial / total:.0%}", real)
    print(f"\nWork ÷ longest chain: {table.seconds(work)} ÷ {table.seconds(chain)} = {work / chain:.1f}.")


if __name__ == "__main__":
    show(json.loads(Path(sys.argv[1]).read_text()), {})
