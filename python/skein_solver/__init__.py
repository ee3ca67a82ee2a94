"""Many disjoint paths that meet length rules, for NetworkX, pandas and GeoPandas.

>>> import skein_solver as skein
>>> result = skein.solve(graph, paths=[{"from": "Paris", "to": "Nice", "count": 2}], minimize="km")
>>> result.paths[0].nodes

Keywords are the keys of skein's problem file and the flags of `skein solve`.
"""

from ._errors import InputError, Mistake, SolverError, SolverWarning
from ._network import Network
from ._result import NoPaths, Path, Result
from ._solve import disjoint_paths, failures, resume, solve, sweep

__all__ = [
    "InputError",
    "Mistake",
    "Network",
    "NoPaths",
    "Path",
    "Result",
    "SolverError",
    "SolverWarning",
    "disjoint_paths",
    "failures",
    "resume",
    "solve",
    "sweep",
]
