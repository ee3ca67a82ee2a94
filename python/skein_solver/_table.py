"""Tables as arrays, in the form that internal/bridge/table.go reads."""

from __future__ import annotations

import itertools
import math
import numbers
import sys
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._process import Message


def instance_of(value: object, module: str, name: str) -> bool:
    """isinstance for a package that is optional: if it has not been imported, nothing is of its classes."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def is_blank(cell: Any) -> bool:
    if isinstance(cell, float):
        return math.isnan(cell)
    return (
        cell is None
        or "pandas" in sys.modules
        and (cell is sys.modules["pandas"].NA or cell is sys.modules["pandas"].NaT)
    )


def _word(cell: Any) -> str:
    """Returns a cell as a file would hold it. What is neither a number, a word nor a list of them is left blank."""
    if isinstance(cell, str):
        return cell
    if is_blank(cell) or isinstance(cell, Mapping) or hasattr(cell, "geom_type"):
        return ""
    if hasattr(cell, "tolist") and getattr(getattr(cell, "dtype", None), "kind", "") not in ("m", "M"):
        cell = cell.tolist()
    if type(cell).__name__ in ("timedelta", "timedelta64", "Timedelta"):
        return f"a duration: {cell}"
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, numbers.Real) and not isinstance(cell, int):
        return repr(float(cell)).removesuffix(".0")
    if isinstance(cell, list | tuple):
        return "|".join(map(_word, cell))
    if isinstance(cell, set | frozenset):
        return "|".join(sorted(map(_word, cell)))
    return str(cell)


@dataclass
class RowNames:
    """Calls a row by its label. Unlike a lambda it can be pickled, and so can a result."""

    pattern: str
    labels: Any

    def __call__(self, row: int) -> str:
        label = self.labels[row : row + 1]
        return self.pattern.format((label.tolist() if hasattr(label, "tolist") else label)[0])


class Table:
    """A snapshot of some rows, so that a result still fits after the caller has changed the graph."""

    def __init__(self, role: str, rows: int, title: str, describe: Callable[[int], str]) -> None:
        self.role = role
        self.title = title
        self.describe = describe
        """Calls a row by the caller's terms."""
        self.headings: list[str] = []
        self.message: Message = {"role": role, "rows": rows, "columns": [], "words": []}
        self.arrays: list[bytes] = []
        self._shared: dict[int, int] = {}

    def _add(self, heading: str, kind: str, content: bytes, words: int = 0) -> None:
        self.headings.append(heading)
        self.message["columns"].append({"heading": heading, "kind": kind, "bytes": len(content), "words": words})
        self.arrays.append(content)

    def add_words(self, heading: str, codes: bytes, words: list[str]) -> None:
        """Adds a column as indices into a list of words, in 8 bytes each, where -1 is blank."""
        if id(words) not in self._shared:
            self._shared[id(words)] = len(self.message["words"])
            self.message["words"].append(words)
        self._add(heading, "word", codes, self._shared[id(words)])

    def add_cells(self, heading: str, cells: Sequence[Any]) -> None:
        kinds = set(map(type, cells))
        exact = kinds <= {float} or kinds <= {int, float, type(None)} and all(not c or abs(c) < 2**53 for c in cells)
        if exact:
            self._add(heading, "float", array("d", [math.nan if cell is None else cell for cell in cells]).tobytes())
            return
        known: dict[str, int] = {}
        codes = array("q", [known.setdefault(word, len(known)) if word else -1 for word in map(_word, cells)])
        if known:
            self.add_words(heading, codes.tobytes(), list(known))

    def add_records(self, records: Sequence[Mapping[Any, Any]], skip: Iterable[Any] = ()) -> None:
        """Adds a column for each key of some dicts."""
        keys = dict.fromkeys(itertools.chain.from_iterable(records))
        for key in skip:
            keys.pop(key, None)
        for key in keys:
            self.add_cells(str(key), [record.get(key) for record in records])

    def add_series(self, heading: str, series: Any) -> None:
        """Adds a column of pandas, with no loop in Python where its type allows."""
        if instance_of(series.dtype, "pandas", "SparseDtype"):
            series = series.sparse.to_dense()
        kind = series.dtype.kind
        if kind == "i" and not series.hasnans:
            self._add(heading, "int", series.to_numpy("int64").tobytes())
        elif kind == "f" and series.dtype.itemsize == 8:
            self._add(heading, "float", series.to_numpy("float64", na_value=math.nan).tobytes())
        else:
            try:
                codes, distinct = series.factorize()
            except (TypeError, NotImplementedError):  # it holds lists or the like
                self.add_cells(heading, series.tolist())
                return
            # A float32 means the short decimal that it prints as.
            words = distinct.to_numpy("float32").astype(str) if kind == "f" else distinct
            self.add_words(heading, codes.astype("int64").tobytes(), list(map(_word, words.tolist())))

    def add_shapes(self, shapes: Sequence[bytes], crs: str, ids: Sequence[str] | None = None) -> None:
        """Ends the table with each row's geometry, in well-known binary, which makes it GeoJSON."""
        self._add("", "shape", array("q", map(len, shapes)).tobytes() + b"".join(shapes))
        self.message["crs"] = crs
        if ids is not None:
            self.add_words("", array("q", range(len(ids))).tobytes(), list(ids))
            self.message["id"] = self.message["columns"].pop()

    @property
    def has_shapes(self) -> bool:
        return "crs" in self.message
