import random
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"

SOUTH: dict[str, Any] = {
    "paths": [{"from": "Paris", "to": "Toulouse", "count": 3, "limits": {"minutes": {"max": 720}}}],
    "balance": [{"weight": "minutes", "within": 0.1}],
    "minimize": "cost",
}
SOUTH_COST: Any = pytest.approx(354.24)  # as examples/france/problem.yaml says


@pytest.fixture
def roads() -> Any:
    return pd.read_csv(EXAMPLES / "france/roads.csv")


@pytest.fixture
def france(roads: Any) -> Any:
    graph = nx.from_pandas_edgelist(roads, "from", "to", edge_attr=True)
    nx.set_node_attributes(graph, pd.read_csv(EXAMPLES / "france/cities.csv", index_col="id").to_dict("index"))
    return graph


def endless() -> dict[str, Any]:
    """A problem with answers at once, and no proof for hours: as many pairs as fit on a crowded grid."""
    grid = nx.grid_2d_graph(24, 24)
    ends = random.Random(1).sample(sorted(grid), 240)
    paths = [{"from": u, "to": v, "count": {"max": 1}} for u, v in zip(ends[::2], ends[1::2], strict=True)]
    return {"network": grid, "paths": paths, "disjoint": "arc"}
