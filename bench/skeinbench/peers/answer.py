"""What a peer found, and its result file."""

from dataclasses import dataclass, field
from typing import Any

from skeinbench.problem import Problem, Step


@dataclass
class Answer:
    status: str
    routes: list[tuple[str, list[Step]]] = field(default_factory=list)  # each with its request's name
    bound: float = 0  # in the scaled weight; unused if the status is optimal
    more: int = 0  # how many further paths may fit
    penalty: int = 0
    penalty_bound: int = 0

    def result(self, problem: Problem, seconds: float) -> dict[str, Any]:
        paths = [
            {
                "name": name,
                "nodes": [route[0][1], *(head for _, _, head in route)],
                "arcs": [arc for arc, _, _ in route],
                "lengths": {column: weight.length(route) for column, weight in problem.weights.items()},
            }
            for name, route in self.routes
        ]
        cost = problem.weights[problem.minimize]
        quantity = {request.name: request.quantity for request in problem.requests}
        objective = sum(quantity[name] * cost.length(route) for name, route in self.routes)
        soft = any(rule.penalty for rule in problem.apart)
        return {
            "format": 1,
            "status": self.status,
            "objective": objective,
            "bound": objective if self.status == "optimal" else self.bound / cost.scale,
            "paths_bound": len(paths) + self.more,
            **({"penalty": self.penalty, "penalty_bound": self.penalty_bound} if soft else {}),
            "paths": paths,
            "stats": {"seconds": seconds},
        }


def trace(steps: list[Step], sources: frozenset[str]) -> list[list[Step]]:
    """Joins the steps of node-disjoint paths into routes."""
    leaving = {step[1]: step for step in steps}
    routes = [[step] for step in steps if step[1] in sources]
    for route in routes:
        while route[-1][2] in leaving:
            route.append(leaving[route[-1][2]])
    return routes
