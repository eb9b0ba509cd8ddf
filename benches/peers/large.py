#!/usr/bin/env python3
"""Solves one instance of `cargo bench --bench large` with CP-SAT or PyVRP.

usage: large.py cpsat|pyvrp SECONDS THREADS < instance.json

Prints the best value, or `none`, and what is known of it. Needs `pip install ortools pyvrp`. Building the model is
not timed. CP-SAT gets eight workers unless THREADS is 1, since it needs those for its whole portfolio.
"""
import json
import sys
from collections import defaultdict
from itertools import combinations


def shop(m, steps, setups, families, dues, shift, breaks, horizon):
    from ortools.sat.python.cp_model import Domain

    machines, ends, last = defaultdict(list), {}, None
    for job, ways in steps:
        start, end = m.new_int_var(0, horizon, ""), m.new_int_var(0, 2 * horizon, "")
        duration = m.new_int_var_from_domain(Domain.from_values([d for _, d in ways]), "")
        m.new_interval_var(start, duration, end, "")
        chosen = [m.new_bool_var("") for _ in ways]
        m.add_exactly_one(chosen)
        m.add(duration == sum(d * c for (_, d), c in zip(ways, chosen)))
        for (machine, d), c in zip(ways, chosen):
            machines[machine].append((start, d, c, job))
            if shift:
                days = [[day, day + shift[0] - d] for day in range(0, horizon + 1, shift[1])]
                m.add_linear_expression_in_domain(start, Domain.from_intervals(days)).only_enforce_if(c)
        if job in ends:
            m.add(start >= last)
        ends[job] = last = end
    for machine, tasks in machines.items():
        fixed = [m.new_fixed_size_interval_var(a, b - a, "") for own, a, b in breaks if own == machine]
        m.add_no_overlap([m.new_optional_fixed_size_interval_var(s, d, c, "") for s, d, c, _ in tasks] + fixed)
        for (s, d, c, j), (t, e, k, l) in combinations(tasks if setups else [], 2):
            if families[j] != families[l]:
                first = m.new_bool_var("")
                m.add(s + d + setups[families[j]][families[l]] <= t).only_enforce_if(first, c, k)
                m.add(t + e + setups[families[l]][families[j]] <= s).only_enforce_if(~first, c, k)
    if dues:
        late = [m.new_int_var(0, 2 * horizon, "") for _ in dues]
        for job, (due, _) in enumerate(dues):
            m.add(late[job] >= ends[job] - due)
        m.minimize(sum(weight * x for (_, weight), x in zip(dues, late)))
    else:
        minimize_greatest(m, ends.values(), 2 * horizon)


def minimize_greatest(m, values, most):
    greatest = m.new_int_var(0, most, "")
    m.add_max_equality(greatest, list(values))
    m.minimize(greatest)


def project(m, durations, precedences, demands, capacities):
    starts = [m.new_int_var(0, sum(durations), "") for _ in durations]
    tasks = [m.new_fixed_size_interval_var(s, d, "") for s, d in zip(starts, durations)]
    for a, b in precedences:
        m.add(starts[a] + durations[a] <= starts[b])
    for demand, capacity in zip(demands, capacities):
        m.add_cumulative(tasks, demand, capacity)
    minimize_greatest(m, (s + d for s, d in zip(starts, durations)), sum(durations))


def tour(m, distances):
    n = len(distances)
    arcs = [(i, j, m.new_bool_var("")) for i in range(n) for j in range(n) if i != j]
    m.add_circuit(arcs)
    m.minimize(sum(distances[i][j] * arc for i, j, arc in arcs))


def fleet(m, vans, capacity, stops, distances, has_windows, pairs, rivals, prizes):
    # CP-SAT has a constraint for routes from one depot, which is its node 0.
    depot, nodes = vans - 1, range(vans - 1, len(stops))
    load = {i: m.new_int_var(0, 0 if i == depot else capacity, "") for i in nodes}
    time = {i: m.new_int_var(stops[i][1], stops[i][2], "") for i in nodes}
    van = {i: m.new_int_var(0, len(stops), "") for i in nodes}
    arcs, cost = [], []
    for i in nodes:
        if prizes and i != depot:
            arcs.append((i - depot, i - depot, m.new_bool_var("")))
            cost.append(prizes[i] * arcs[-1][2])
        for j in nodes:
            leg = stops[i][3] + distances[i][j]
            if i == j or has_windows and stops[i][1] + leg > stops[j][2]:
                continue
            arc = m.new_bool_var("")
            arcs.append((i - depot, j - depot, arc))
            cost.append(distances[i][j] * arc)
            if has_windows:
                m.add(time[i] + leg <= (stops[j][2] if j == depot else time[j])).only_enforce_if(arc)
            if j != depot:
                m.add(load[j] == load[i] + stops[j][0]).only_enforce_if(arc)
                if pairs or rivals:
                    m.add(van[j] == (j if i == depot else van[i])).only_enforce_if(arc)
    m.add_multiple_circuit(arcs)
    m.add(sum(arc for i, _, arc in arcs if i == 0) <= vans)
    for a, b in pairs:
        m.add(van[a] == van[b])
        m.add(time[a] <= time[b])
    for a, b in rivals:
        m.add(van[a] != van[b])
    m.minimize(sum(cost))


def bins(m, sizes, capacity):
    inside = [[m.new_bool_var("") for _ in sizes] for _ in sizes]
    used = [m.new_bool_var("") for _ in sizes]
    for row in inside:
        m.add_exactly_one(row)
    for b, is_used in enumerate(used):
        m.add(sum(size * row[b] for size, row in zip(sizes, inside)) <= capacity * is_used)
    m.minimize(sum(used))


def strip(m, pieces, width):
    tallest = sum(h for _, h in pieces)
    xs = [m.new_fixed_size_interval_var(m.new_int_var(0, width - w, ""), w, "") for w, _ in pieces]
    ys = [m.new_fixed_size_interval_var(m.new_int_var(0, tallest, ""), h, "") for _, h in pieces]
    m.add_no_overlap_2d(xs, ys)
    minimize_greatest(m, (y.end_expr() for y in ys), 2 * tallest)


def cpsat(kind, instance, seconds, threads):
    from ortools.sat.python import cp_model

    m, solver = cp_model.CpModel(), cp_model.CpSolver()
    {f.__name__: f for f in (shop, project, tour, fleet, bins, strip)}[kind](m, **instance)
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1 if threads == 1 else 8
    status = solver.solve(m)
    if status == cp_model.OPTIMAL:
        return f"{solver.objective_value:.0f} proved in {solver.wall_time:.2f} s"
    if status == cp_model.FEASIBLE:
        return f"{solver.objective_value:.0f} bound {solver.best_objective_bound:.0f}"
    return f"none {solver.status_name(status).lower()}"


def pyvrp(kind, instance, seconds, _threads):
    import numpy as np
    import pyvrp as p

    if kind != "fleet" or instance["pairs"] or instance["rivals"]:
        return "none PyVRP has no such model"
    first, prizes = instance["vans"] - 1, instance["prizes"]
    stops, matrix = instance["stops"][first:], np.array(instance["distances"])[first:, first:]
    window = lambda stop: {"tw_early": stop[1], "tw_late": stop[2]} if instance["has_windows"] else {}
    prize = lambda i: {"prize": prizes[first + i], "required": False} if prizes else {}
    clients = [
        p.Client(location=i, delivery=[stop[0]], service_duration=stop[3], **window(stop), **prize(i))
        for i, stop in enumerate(stops)
        if i > 0
    ]
    data = p.ProblemData(
        locations=[p.Location(0, 0) for _ in stops],
        clients=clients,
        depots=[p.Depot(location=0)],
        vehicle_types=[p.VehicleType(instance["vans"], [instance["capacity"]], **window(stops[0]))],
        distance_matrices=[matrix],
        duration_matrices=[matrix if instance["has_windows"] else np.zeros_like(matrix)],
    )
    result = p.solve(data, p.stop.MaxRuntime(seconds), collect_stats=False)
    return f"{result.cost()} no bound" if result.is_feasible() else "none unknown"


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in ("cpsat", "pyvrp"):
        sys.exit(__doc__)
    given = json.load(sys.stdin)
    solve = cpsat if sys.argv[1] == "cpsat" else pyvrp
    print(solve(given.pop("kind"), given, float(sys.argv[2]), int(sys.argv[3])))
