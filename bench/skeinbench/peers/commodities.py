"""Demands on capacities as an integer multicommodity flow, solved by the HiGHS that OR-Tools holds, presolve and all.

All paths of one source and quantity are one commodity, which makes the model far smaller than one flow for each path.
"""

import datetime
import time
from collections import Counter, defaultdict

from ortools.math_opt.python import mathopt

from skeinbench.peers.answer import Answer
from skeinbench.problem import Problem, Request, Step


def peel(flow: Counter[Step], source: str, target: str) -> list[Step]:
    """Takes one path out of a flow."""
    came: dict[str, Step | None] = {source: None}
    leaving = defaultdict(list)
    for step in +flow:
        leaving[step[1]].append(step)
    queue = [source]
    for node in queue:
        for step in leaving[node]:
            if step[2] not in came:
                came[step[2]] = step
                queue.append(step[2])
    route: list[Step] = []
    while last := came[route[0][1] if route else target]:
        route.insert(0, last)
    flow.subtract(route)
    return route


class Commodities:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, mathopt.Model()
        self.members: dict[tuple[str, int], list[Request]] = defaultdict(list)
        for request in problem.requests:
            self.members[min(request.sources), request.quantity].append(request)
        self.absent = {r.name: self.model.add_binary_variable() for r in problem.requests if r.optional}
        cost = problem.weights[problem.minimize].values
        dearest = sum(sorted(cost)[-len(problem.nodes) :])
        self.price = 1 + dearest * sum(r.count * r.quantity for r in problem.requests)  # of an absent path
        for absent in self.absent.values():
            self.model.objective.set_linear_coefficient(absent, self.price)
        self.room = {arc: self.model.add_linear_constraint(ub=room) for arc, room in problem.capacity.items()}
        exclusive = range(len(problem.arcs)) if problem.disjoint == "arc" else []
        self.once = {arc: self.model.add_linear_constraint(ub=1) for arc in exclusive}
        self.flows = {key: self.add_commodity(*key) for key in self.members}

    def add_commodity(self, source: str, quantity: int) -> dict[Step, mathopt.Variable]:
        problem, model = self.problem, self.model
        arriving = {node: model.add_linear_constraint(lb=0, ub=0) for node in problem.nodes if node != source}
        for request in self.members[source, quantity]:
            row = arriving[min(request.targets)]
            row.lower_bound = row.upper_bound = row.upper_bound + request.count
            if request.optional:
                row.set_coefficient(self.absent[request.name], 1)
        flows = {step: model.add_integer_variable(lb=0) for step in problem.steps(frozenset([source]), frozenset())}
        for (arc, tail, head), flow in flows.items():
            model.objective.set_linear_coefficient(flow, quantity * problem.weights[problem.minimize].values[arc])
            rows = (
                (arriving[head], 1),
                (arriving.get(tail), -1),
                (self.room.get(arc), quantity),
                (self.once.get(arc), 1),
            )
            for counted, value in rows:
                if counted is not None:
                    counted.set_coefficient(flow, value)
        return flows

    def solve(self, deadline: float) -> Answer:
        left = datetime.timedelta(seconds=max(0, min(deadline - time.perf_counter(), 1e6)))
        parameters = mathopt.SolveParameters(time_limit=left, relative_gap_tolerance=0)
        result = mathopt.solve(self.model, mathopt.SolverType.HIGHS, params=parameters)
        reason = result.termination.reason
        if not result.has_primal_feasible_solution():
            return Answer("infeasible" if reason == mathopt.TerminationReason.INFEASIBLE else "unknown")
        answer = Answer("optimal" if reason == mathopt.TerminationReason.OPTIMAL else "feasible")
        values = result.variable_values()
        missing = {name for name, absent in self.absent.items() if values[absent] > 0.5}
        for (source, quantity), flows in self.flows.items():
            flow = +Counter({step: round(values[variable]) for step, variable in flows.items()})
            for request in self.members[source, quantity]:
                for _ in range(0 if request.name in missing else request.count):
                    answer.routes.append((request.name, peel(flow, source, min(request.targets))))
        bound = max(0, result.termination.objective_bounds.dual_bound)
        answer.bound, answer.more = max(0, bound - self.price * len(missing)), len(missing) - int(bound // self.price)
        return answer
