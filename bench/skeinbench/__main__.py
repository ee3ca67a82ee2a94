"""The command line: bench/run peers|first|published|scale|remote [options]."""

import argparse
import math
import sys
import tempfile
from pathlib import Path

from skeinbench import cases, chips, compare, first, published, remote, scale
from skeinbench.measure import BenchError, machine


def add_case_options(parser: argparse.ArgumentParser, names: str, timeout: float) -> None:
    also = "also run DIR/*.json and DIR/KIND/*.json"
    parser.add_argument("--folder", type=Path, action="append", default=[], help=also, metavar="DIR")
    parser.add_argument("--no-generated", action="store_true", help="run only the problems of --folder")
    parser.add_argument("--cases", default=names, metavar="GLOB,...", help=f"run only these cases; default {names}")
    parser.add_argument("--timeout", type=float, default=timeout, metavar="SECONDS", help=f"a run's; default {timeout}")
    parser.add_argument("--minutes", type=float, default=math.inf, help="start no further case after so long")


def parse() -> argparse.Namespace:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--skein", type=Path, default=cases.REPOSITORY / "bin/skein", help="the binary to measure")
    common.add_argument("--keep", type=Path, metavar="DIR", help="keep boards and results here, and reuse the boards")
    parser = argparse.ArgumentParser(prog="bench/run", description="Measure skein and print Markdown tables.")
    commands = parser.add_subparsers(dest="command", required=True)

    peers = commands.add_parser("peers", parents=[common], help="time to a proof, beside other solvers")
    add_case_options(peers, names="*", timeout=60)
    peers.add_argument("--peers", nargs="*", choices=compare.PEERS, default=list(compare.PEERS), help="default: all")
    peers.add_argument("--peer-timeout", type=float, metavar="SECONDS", help="a peer's; default: that of --timeout")

    quick = commands.add_parser("first", parents=[common], help="time to a first answer on chips, beside PathFinder")
    instead = "an ISPD 1998 benchmark, with N more tracks on every edge, in place of the invented chips; repeatable"
    quick.add_argument("--chip", action="append", default=[], metavar="FILE[+N]", help=instead)
    quick.add_argument("--timeout", type=float, default=20, metavar="SECONDS", help="for each run; default 20")

    repeat = commands.add_parser("published", parents=[common], help="the published decomposition beside the default")
    add_case_options(repeat, names="escape-*-within*", timeout=10)

    large = commands.add_parser("scale", parents=[common], help="time and memory on large boards")
    large.add_argument("--parts", nargs="+", choices=scale.PARTS, default=scale.DEFAULT_PARTS, help="default: not 10m")
    large.add_argument("--board", type=Path, metavar="JSON", help="a problem to take for the million-node board")
    large.add_argument("--small-board", type=Path, metavar="JSON", help="the same for the one of 95,000 nodes")
    large.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="per million nodes; default 120")

    apart = commands.add_parser("remote", parents=[common], help="remote against local workers, and a resume")
    apart.add_argument("--board", type=Path, metavar="JSON", help="a problem to take for the million-node board")
    apart.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="for each run; default 120")
    for timed in (quick, large, apart):
        timed.add_argument("--repeats", type=int, default=3, choices=(1, 3, 5, 7), help="runs for a median; default 3")
    return parser.parse_args()


def run(args: argparse.Namespace, work: Path) -> list[str]:
    """Returns what was wrong with the answers."""
    skein = args.skein.resolve()
    if not skein.is_file():
        raise BenchError(f"{skein} does not exist; run `make build`, or name a binary with --skein")
    print(machine(skein), end="\n\n", flush=True)
    if args.command == "first":
        routed = map(chips.read, args.chip) if args.chip else (chips.invent(*size) for size in chips.INVENTED)
        return first.run(skein, routed, work, args.timeout, args.repeats)
    if args.command == "scale":
        return scale.Scale(skein, work, args.timeout, args.board, args.small_board, args.repeats).run(args.parts)
    if args.command == "remote":
        board = args.board or cases.board(work / "1m", scale.BOARDS["1m"])
        return remote.run(skein, board, work, args.timeout, args.repeats)
    chosen = cases.choose(work, args.cases.split(","), args.folder, generated=not args.no_generated)
    if args.command == "published":
        return published.Experiment(skein, work, args.timeout).run(cases.within(chosen, 60 * args.minutes))
    comparison = compare.Comparison(skein, work, args.peers, args.timeout, args.peer_timeout or args.timeout)
    return comparison.run(chosen, 60 * args.minutes)


def main() -> int:
    args = parse()
    with tempfile.TemporaryDirectory(prefix="skein-bench-") as scratch:
        work = (args.keep or Path(scratch)).resolve()
        try:
            work.mkdir(parents=True, exist_ok=True)
            faults = run(args, work)
        except (BenchError, OSError) as error:
            faults = [str(error)]
    for fault in faults:
        print("bench:", fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
