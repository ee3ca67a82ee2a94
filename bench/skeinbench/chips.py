"""Global routing: nets of two pins on a grid whose edges hold a number of tracks."""

import csv
import gzip
import json
import math
import random
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from skeinbench.measure import BenchError

Cell = tuple[int, int]


@dataclass(frozen=True)
class Chip:
    name: str
    width: int
    height: int
    horizontal: int  # tracks on an edge
    vertical: int
    nets: list[tuple[Cell, Cell]]

    @property
    def shortest(self) -> int:
        """Returns the length of all nets if each could go straight, which no answer is under."""
        return sum(abs(a[0] - b[0]) + abs(a[1] - b[1]) for a, b in self.nets)

    def write(self, folder: Path) -> Path:
        """Writes the tables and the problem, and returns the problem's path."""
        folder.mkdir(parents=True, exist_ok=True)
        cells = [(x, y) for x in range(self.width) for y in range(self.height)]
        edges = [
            (label((x, y)), label(to), 1, tracks)
            for x, y in cells
            for to, tracks in (((x + 1, y), self.horizontal), ((x, y + 1), self.vertical))
            if to[0] < self.width and to[1] < self.height
        ]
        write_table(folder / "arcs.csv", "from,to,length,capacity", edges)
        write_table(folder / "nodes.csv", "id,x,y", ((label(cell), *cell) for cell in cells))
        nets = ((f"n{i}", label(a), label(b)) for i, (a, b) in enumerate(self.nets))
        write_table(folder / "nets.csv", "name,from,to", nets)
        network = {"arcs": "arcs.csv", "nodes": "nodes.csv", "directed": False}
        problem = folder / "problem.json"
        spec = {"network": network, "disjoint": "none", "minimize": "length", "paths": {"file": "nets.csv"}}
        problem.write_text(json.dumps(spec))
        return problem


def label(cell: Cell) -> str:
    return f"{cell[0]}_{cell[1]}"


def write_table(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def invent(side: int, count: int, tracks: int) -> Chip:
    """Returns a chip whose nets, as after placement, are mostly short, with a heavy tail, and denser in places."""
    draw = random.Random(side).random
    nets: list[tuple[Cell, Cell]] = []
    while len(nets) < count:
        x, y = int(side * draw()), int(side * draw())
        density = 0.7 + 0.3 * math.sin(x / 5) * math.sin(y / 7)
        reach, angle = 1.5 / (1 - draw()) ** 0.8, math.tau * draw()
        u, v = x + round(reach * math.cos(angle)), y + round(reach * math.sin(angle))
        if draw() < density and 0 <= u < side and 0 <= v < side:
            nets.append(((x, y), (u, v)))
    return Chip(f"invented-{side}", side, side, tracks, tracks, nets)


# Side, nets and tracks.
INVENTED = ((64, 14_000, 11), (96, 30_000, 12), (192, 120_000, 13))


def read(argument: str) -> Chip:
    """Reads FILE or FILE+N: an ISPD 1998 routing benchmark of two-pin nets, with N more tracks on every edge."""
    name, plus, spare = argument.rpartition("+")
    if not plus or not spare.isdigit():
        name, plus, spare = argument, "", ""
    path = Path(name)
    data = path.read_bytes()
    words = (gzip.decompress(data) if path.suffix == ".gz" else data).split()
    try:
        width, height, vertical, horizontal, count = (int(words[i]) for i in (1, 2, 5, 8, 11))
        rows = [[int(word) for word in words[at + 2 : at + 7]] for at in range(12, 12 + 7 * count, 7)]
        nets = [((x, y), (u, v)) for pins, x, y, u, v in rows if pins == 2]
    except (ValueError, IndexError):
        nets, count = [], -1
    if len(nets) != count:
        raise BenchError(f"{path} is not a list of two-pin nets that starts with `grid WIDTH HEIGHT`")
    more, title = int(spare or 0), path.name.partition(".")[0] + plus + spare
    return Chip(title, width, height, horizontal + more, vertical + more, [(a, b) for a, b in nets if a != b])
