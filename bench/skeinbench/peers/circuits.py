"""A CP-SAT model with one circuit constraint for each path, so that no detached cycle can pad a length.

It has what a careful user would add: other requests' ends are closed, each length starts at its shortest distance,
steps that cannot lie on a short enough path are left out, and the paths of one request are ordered by cost.
Where no cycle could help, the same model can state each path as a flow, which has a stronger relaxation.
"""

import functools
import itertools
import math
import os
import time
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import networkx as nx
from ortools.sat.python import cp_model

from skeinbench.peers.answer import Answer, trace
from skeinbench.problem import Problem, Request, Step, Weight

DEPOT = 0  # closes each path into a circuit


@dataclass
class Route:
    request: Request
    takes: dict[Step, cp_model.IntVar]
    visits: dict[str, cp_model.IntVar]
    absent: cp_model.IntVar
    lengths: dict[str, cp_model.IntVar]

    @functools.cached_property
    def ends(self) -> frozenset[str]:
        return self.request.sources | self.request.targets


def exact(number: float) -> Fraction:
    return Fraction(str(number))


def distances(steps: list[Step], weight: Weight, request: Request) -> tuple[dict[str, float], dict[str, float]]:
    """Returns how far each node is from the request's sources, and from its targets."""
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.add_nodes_from(request.sources | request.targets)
    graph.add_weighted_edges_from((tail, head, weight.values[arc]) for arc, tail, head in steps)
    ahead = nx.multi_source_dijkstra_path_length(graph, request.sources)
    behind = nx.multi_source_dijkstra_path_length(graph.reverse(copy=False), request.targets)
    return defaultdict(lambda: math.inf, ahead), defaultdict(lambda: math.inf, behind)


class Circuits:
    def __init__(self, problem: Problem, *, as_flows: bool = False) -> None:
        self.problem, self.as_flows = problem, as_flows
        self.model = cp_model.CpModel()
        self.routes: list[Route] = []
        self.absent: list[cp_model.IntVar] = []  # one for each optional path
        self.owed: list[tuple[cp_model.IntVar, int]] = []  # how often a soft rule is broken, and its penalty
        required = [request for request in problem.requests if request.count and not request.optional]
        ends = [side for request in required for side in (request.sources, request.targets)]
        self.reserved = {node for side in ends if len(side) == 1 and problem.disjoint == "node" for node in side}
        for request in problem.requests:
            self.add_request(request)
        for apart in problem.apart:
            for kind, covered in itertools.product(apart.kinds, apart.classes):
                self.keep_apart(kind, [r for r in self.routes if r.request.name in covered], apart.penalty)
        self.share_ends_and_capacities()
        for rule in problem.balance:
            self.add_balance(rule)

        # A unit of penalty outweighs any cost, and an absent path any penalty.
        dearest = sum(sorted(problem.weights[problem.minimize].values)[-len(problem.nodes) :])
        self.penalty_price = 1 + dearest * sum(route.request.quantity for route in self.routes)
        self.absence_price = self.penalty_price * (1 + len(self.routes) * sum(penalty for _, penalty in self.owed))
        cost = sum(route.request.quantity * route.lengths[problem.minimize] for route in self.routes)
        penalty = sum(over * penalty for over, penalty in self.owed)
        self.model.minimize(cost + self.penalty_price * penalty + self.absence_price * sum(self.absent))

    def add_request(self, request: Request) -> None:
        closed = self.reserved - request.sources - request.targets
        steps = [step for step in self.problem.steps(request.sources, request.targets) if closed.isdisjoint(step[1:])]
        windows: dict[str, tuple[float, int]] = {}
        ruled = {self.problem.minimize, *request.limits, *(rule["weight"] for rule in self.problem.balance)}
        for name in sorted(ruled):
            weight, limit = self.problem.weights[name], request.limits.get(name, {})
            floors = [math.ceil(exact(limit[key]) * weight.scale) for key in ("min", "equal") if key in limit]
            ceilings = [math.floor(exact(limit[key]) * weight.scale) for key in ("max", "equal") if key in limit]
            high = min([sum(weight.values), *ceilings])
            ahead, behind = distances(steps, weight, request)
            steps = [(arc, a, b) for arc, a, b in steps if ahead[a] + weight.values[arc] + behind[b] <= high]
            windows[name] = max([min(ahead[node] for node in request.targets), *floors]), high
        if request.count and (not steps or any(low > high for low, high in windows.values())):
            self.model.add_bool_or([request.optional])
            return
        routes = [self.add_route(request, steps, windows) for _ in range(request.count)]
        for first, second in itertools.pairwise(route.lengths[self.problem.minimize] for route in routes):
            self.model.add(first <= second)
        self.routes += routes

    def add_route(self, request: Request, steps: list[Step], windows: dict[str, tuple[float, int]]) -> Route:
        model = self.model
        takes = {step: model.new_bool_var("") for step in steps}
        visits = {node: model.new_bool_var("") for node in dict.fromkeys(v for step in steps for v in step[1:])}
        route = Route(request, takes, visits, model.new_bool_var(""), {})
        self.absent += [route.absent] if request.optional else []
        model.add_bool_or([request.optional, ~route.absent])
        for visited in visits.values() if request.optional else []:
            model.add_implication(route.absent, ~visited)
        (self.add_flow if self.as_flows else self.add_circuit)(route)
        self.add_stops(route)
        self.add_turns(route)
        for name, (low, high) in windows.items():
            values = [self.problem.weights[name].values[arc] for arc, _, _ in steps]
            route.lengths[name] = model.new_int_var(0 if request.optional else int(low), high, "")
            model.add(route.lengths[name] + int(low) * route.absent >= int(low))
            model.add(route.lengths[name] == cp_model.LinearExpr.weighted_sum(list(takes.values()), values))
        return route

    def add_circuit(self, route: Route) -> None:
        number = {node: i for i, node in enumerate(route.visits, DEPOT + 1)}
        circuit: list[cp_model.ArcT] = [(number[a], number[b], taken) for (_, a, b), taken in route.takes.items()]
        circuit.append((DEPOT, DEPOT, route.absent))
        for node, visited in route.visits.items():
            circuit.append((number[node], number[node], ~visited))
            if node in route.request.sources:
                circuit.append((DEPOT, number[node], visited))
            elif node in route.request.targets:
                circuit.append((number[node], DEPOT, visited))
        self.model.add_circuit(circuit)

    def add_flow(self, route: Route) -> None:
        into, out = defaultdict(list), defaultdict(list)
        for (_, tail, head), taken in route.takes.items():
            out[tail].append(taken)
            into[head].append(taken)
        for node, visited in route.visits.items():
            for steps, exempt in (into[node], route.request.sources), (out[node], route.request.targets):
                if node not in exempt:
                    self.model.add_exactly_one([*steps, ~visited])
        self.model.add_exactly_one(
            [route.absent, *(route.visits[v] for v in route.visits if v in route.request.sources)]
        )

    def add_stops(self, route: Route) -> None:
        model, stops = self.model, route.request.stops
        for stop in stops:
            model.add_bool_or([route.absent, route.visits.get(stop, False)])
        if route.request.ordered and route.visits.keys() >= set(stops):
            place = {node: model.new_int_var(0, len(route.visits), "") for node in route.visits}
            for (_, tail, head), taken in route.takes.items():
                model.add(place[head] > place[tail]).only_enforce_if(taken)
            for before, after in itertools.pairwise(stops):
                model.add(place[after] >= place[before]).only_enforce_if(~route.absent)

    def add_turns(self, route: Route) -> None:
        between = defaultdict(list)
        for (_, tail, head), taken in route.takes.items() if self.problem.turns else []:
            between[tail, head].append(taken)
        for a, b, c in self.problem.turns:
            self.model.add_at_most_one(between[a, b] + between[b, c])

    def keep_apart(self, kind: str, routes: list[Route], penalty: int) -> None:
        inside: dict[object, list[cp_model.IntVar]] = defaultdict(list)
        ending: dict[object, list[cp_model.IntVar]] = defaultdict(list)
        for route in routes:
            for thing, held in self.holdings(kind, route):
                (ending if kind == "node" and thing in route.ends else inside)[thing].append(held)
        for thing, holders in inside.items():
            rows = [[*holders, end] for end in ending[thing]] or [holders]
            if len(rows[0]) < 2:
                continue
            over = self.model.new_int_var(0, len(routes) - 1, "") if penalty else None
            self.owed += [] if over is None else [(over, penalty)]
            for row in rows:
                if over is None:
                    self.model.add_at_most_one(row)
                else:
                    self.model.add(sum(row) <= 1 + over)

    def holdings(self, kind: str, route: Route) -> Iterable[tuple[object, cp_model.IntVar]]:
        """Returns the things of a kind that a path can hold, each with a literal. A risk counts once."""
        if kind == "node":
            return route.visits.items()
        if kind == "arc":
            return [(arc, taken) for (arc, _, _), taken in route.takes.items()]
        holds: dict[object, cp_model.IntVar] = defaultdict(lambda: self.model.new_bool_var(""))
        for (arc, _, _), taken in route.takes.items():
            for risk in sorted(self.problem.risks[kind][arc]):
                self.model.add_implication(taken, holds[risk])
        return holds.items()

    def share_ends_and_capacities(self) -> None:
        ending, load = defaultdict(list), defaultdict(list)
        for route in self.routes:
            for node in sorted(route.ends & route.visits.keys()):
                ending[node].append(route.visits[node])
            for (arc, _, _), taken in route.takes.items():
                if arc in self.problem.capacity:
                    load[arc].append(route.request.quantity * taken)
        for enders in [] if self.problem.shared_ends else ending.values():
            self.model.add_at_most_one(enders)
        for arc, quantities in load.items():
            self.model.add(sum(quantities) <= self.problem.capacity[arc])

    def add_balance(self, rule: dict[str, Any]) -> None:
        name, around = rule["weight"], rule.get("around")
        weight = self.problem.weights[name]
        every = [route.lengths[name] for route in self.routes]
        covered = [r.lengths[name] for r in self.routes if r.request.name in rule["paths"]]
        if "spread" in rule:
            shortest = self.model.new_int_var(0, sum(weight.values), "")
            for length in covered:
                self.model.add_linear_constraint(length - shortest, 0, math.floor(exact(rule["spread"]) * weight.scale))
        if "within" not in rule:
            return
        low, high = 1 - exact(rule["within"]), 1 + exact(rule["within"])
        if isinstance(around, int | float):
            centre = exact(around) * weight.scale
            for length in covered:
                self.model.add_linear_constraint(length, math.ceil(low * centre), math.floor(high * centre))
            return
        averaged = every if around == "all" else covered
        total = self.model.new_int_var(0, len(averaged) * sum(weight.values), "")
        self.model.add(total == sum(averaged))
        for length in covered:
            self.model.add(len(averaged) * low.denominator * length >= low.numerator * total)
            self.model.add(len(averaged) * high.denominator * length <= high.numerator * total)

    def solve(self, deadline: float) -> Answer:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = os.cpu_count() or 1
        solver.parameters.max_time_in_seconds = max(0, deadline - time.perf_counter())
        status = solver.status_name(solver.solve(self.model)).lower()
        if status == "model_invalid":
            raise RuntimeError(self.model.validate())
        answer = Answer(status)
        for route in self.routes if status in ("optimal", "feasible") else []:
            if steps := [step for step, taken in route.takes.items() if solver.boolean_value(taken)]:
                answer.routes.append((route.request.name, trace(steps, route.request.sources)[0]))
        missing, bound = len(self.routes) - len(answer.routes), max(0, solver.best_objective_bound)
        answer.more, bound = missing - int(bound // self.absence_price), max(0, bound - self.absence_price * missing)
        answer.penalty = penalty_of(self.problem, answer.routes)
        answer.penalty_bound = min(answer.penalty, int(bound // self.penalty_price))
        answer.bound = max(0, bound - self.penalty_price * answer.penalty)
        return answer


def penalty_of(problem: Problem, routes: list[tuple[str, list[Step]]]) -> int:
    """Returns what routes owe, which the model's variables may overstate before the optimum is found."""
    total = 0
    for rule in problem.apart:
        for kind, covered in itertools.product(rule.kinds if rule.penalty else [], rule.classes):
            holders: Counter[object] = Counter()
            ends: set[object] = set()
            for route in (route for name, route in routes if name in covered):
                if kind == "node":
                    holders.update(head for _, _, head in route[:-1])
                    ends |= {route[0][1], route[-1][2]}
                elif kind == "arc":
                    holders.update(arc for arc, _, _ in route)
                else:
                    holders.update({risk for arc, _, _ in route for risk in problem.risks[kind][arc]})
            holders.update(ends)
            total += rule.penalty * (holders.total() - len(holders))
    return total
