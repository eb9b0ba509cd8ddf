#!/usr/bin/env python3
"""agreement.py FZN_CSP [COUNT [FIRST_SEED]]: csp against CP-SAT on random FlatZinc that is too large for brute force.

A seed fixes the model and csp's options. Verdicts and optima must be equal, and where a limit stops either solver,
neither's solution may beat the other's bound. A model on which they differ is kept as `agreement-SEED.fzn`.
"""

import collections
import itertools
import pathlib
import random
import subprocess
import sys
import tempfile

import flatzinc_cpsat
from ortools.sat.python import cp_model as cp

SECONDS = 1


def text(item):
    return f"[{','.join(map(text, item))}]" if isinstance(item, list) else str(item)


class Model:
    def __init__(self, seed):
        self.dice, self.bounds, self.lines, self.constraints = random.Random(seed), {}, [], []
        self.roll = self.dice.randint

    def rolls(self, count, lo, hi):
        return [self.roll(lo, hi) for _ in range(count)]

    def var(self, lo, hi, domain=None):
        name = f"x{len(self.bounds)}"
        self.bounds[name] = lo, hi
        self.lines.append(f"var {domain or f'{lo}..{hi}'}: {name};")
        return name

    def vars(self, count, lo, hi):
        return [self.var(lo, hi) for _ in range(count)]

    def post(self, name, *arguments):
        self.constraints.append(f"constraint {name}({','.join(map(text, arguments))});")

    def span(self, weights, xs):
        ends = [sorted(weight * end for end in self.bounds[x]) for weight, x in zip(weights, xs)]
        return sum(end[0] for end in ends), sum(end[1] for end in ends)

    def result(self, name, lo, hi, *operands):
        self.post(name, *operands, result := self.var(lo, hi))
        return result

    def dot(self, weights, xs, constant=0):
        total = self.var(*(end + constant for end in self.span(weights, xs)))
        self.post("int_lin_eq", [*weights, -1], [*xs, total], -constant)
        return total

    def at_least(self, weights, xs, bound):
        self.post("int_lin_le", [-weight for weight in weights], xs, -bound)

    def truth(self, name, *arguments):
        self.post(f"{name}_reif", *arguments, truth := self.var(0, 1, "bool"))
        return truth

    def indicator(self, name, *arguments):
        return self.result("bool2int", 0, 1, self.truth(name, *arguments))

    def item(self, index, cells):
        return self.result("array_int_element", min(cells), max(cells), index, cells)

    def greatest(self, xs):
        result = self.var(*(max(self.bounds[x][end] for x in xs) for end in (0, 1)))
        self.post("array_int_maximum", result, xs)
        return result

    def distance(self, weights, xs, constant):
        total = self.dot(weights, xs, constant)
        return self.result("int_abs", 0, max(map(abs, self.bounds[total])), total)

    def product(self, x, y):
        corners = [a * b for a in self.bounds[x] for b in self.bounds[y]]
        return self.result("int_times", min(corners), max(corners), x, y)

    def cost(self, xs, lo, hi):
        return self.dot(self.rolls(len(xs), lo, hi), xs)


# Each kind gives its decisions, and its cost.


def knapsack(m):
    xs, scale = m.vars(m.roll(18, 32), 0, m.dice.choice([1, 1, 3])), m.dice.choice([1, 1, 1000, 100_000])
    for _ in range(m.roll(1, 3)):
        weights = m.rolls(len(xs), 10 * scale, 99 * scale)
        m.post("int_lin_le", weights, xs, m.span(weights, xs)[1] // m.roll(2, 4))
    for _ in range(m.roll(0, 1) * len(xs)):
        m.post("int_lin_le", [1, 1], m.dice.sample(xs, 2), m.bounds[xs[0]][1])
    return xs, m.cost(xs, -99 * scale, -10 * scale)


def assignment(m):
    agents = m.roll(3, 4)
    xs = m.vars(m.roll(10, 15), 1, agents)
    for agent in range(1, agents + 1):
        sizes = m.rolls(len(xs), 5, 25)
        m.post("int_lin_le", sizes, [m.indicator("int_eq", x, agent) for x in xs], sum(sizes) * 8 // (10 * agents))
    return xs, m.cost([m.item(x, m.rolls(agents, 1, 50)) for x in xs], 1, 1)


def fixed_charges(m):
    opened, demands = m.vars(m.roll(3, 6), 0, 1), m.rolls(m.roll(4, 8), 5, 40)
    ships = [m.vars(len(demands), 0, 40) for _ in opened]
    for is_open, row in zip(opened, ships):
        m.post("int_lin_le", [1] * len(row) + [-m.dice.choice([50, 80, 120, 10**6])], [*row, is_open], 0)
    for demand, column in zip(demands, zip(*ships)):
        m.at_least([1] * len(column), list(column), demand)
    xs = sum(ships, [])
    return xs, m.dot(m.rolls(len(opened), 50, 400) + m.rolls(len(xs), 1, 12), opened + xs)


def covering(m):
    most = m.dice.choice([1, 1, 6])
    xs = m.vars(m.roll(25, 45) if most == 1 else m.roll(10, 16), 0, most)
    for _ in range(m.roll(len(xs), 2 * len(xs))):
        size = m.roll(2, 5)
        m.at_least(m.rolls(size, 1, most), m.dice.sample(xs, size), m.roll(1, 2 * most - 1))
    return xs, m.cost(xs, 1, m.dice.choice([1, 9, 100]))


def equations(m):
    most = m.dice.choice([5, 20, 100])
    xs = m.vars(m.roll(7, 11), 0, most)
    planted = m.rolls(len(xs), 0, most)
    for _ in range(len(xs) - m.roll(2, 4)):
        weights = [m.dice.choice([0, 0, 0, 1, 1, -1, 2, 3]) for _ in xs]
        m.post("int_lin_eq", weights, xs, sum(a * x for a, x in zip(weights, planted)) + (m.roll(0, 15) == 0))
    return xs, m.cost(xs, -5, 9)


def permutation(m):
    count = m.roll(8, 12)
    xs = m.vars(count, 1, places := count + m.roll(0, 2))
    if m.roll(0, 1):
        m.post("csp_all_different", xs)
    else:
        for pair in itertools.combinations(xs, 2):
            m.post("int_ne", *pair)
    for _ in range(m.roll(0, 4)):
        m.post("int_lt", *m.dice.sample(xs, 2))
    return xs, m.cost([m.item(x, m.rolls(places, -20, 60)) for x in xs], 1, 2)


def tour(m):
    places = [complex(*m.rolls(2, 0, 100)) for _ in range(m.roll(8, 13))]
    xs, noise = m.vars(len(places), 1, len(places)), m.dice.choice([0, 0, 20])
    m.post("csp_circuit", xs, 1)
    legs = [m.item(x, [round(abs(to - place)) + m.roll(0, noise) for to in places]) for x, place in zip(xs, places)]
    return xs, m.cost(legs, 1, 1)


def balance(m):
    hosts, sizes = m.roll(2, 4), m.rolls(m.roll(8, 12), 5, 90)
    xs = m.vars(len(sizes), 1, hosts)
    loads = [m.dot(sizes, [m.indicator("int_eq", x, host) for x in xs]) for host in range(1, hosts + 1)]
    return xs, m.greatest(loads)


def fitting(m):
    xs = m.vars(m.roll(4, 7), -15, 15)
    misses = [m.distance(m.rolls(len(xs), -6, 6), xs, m.roll(-60, 60)) for _ in range(len(xs) + m.roll(1, 5))]
    return xs, m.greatest(misses) if m.roll(0, 1) else m.cost(misses, 1, 4)


def products(m):
    lo, hi = m.dice.choice([(0, 1), (0, 4), (-3, 3)])
    xs = m.vars(m.roll(12, 16) if hi == 1 else m.roll(6, 8), lo, hi)
    m.post("int_lin_le", m.rolls(len(xs), 1, 9), xs, 2 * hi * len(xs))
    terms = [m.product(*m.dice.choices(xs, k=2)) for _ in range(2 * len(xs))]
    terms += [m.result(name, -30, 30, m.dice.choice(terms), m.roll(2, 4)) for name in ("int_div", "int_mod")]
    return xs, m.cost(terms + xs, -9, 9)


def tables(m):
    xs, costs = m.vars(m.roll(9, 14), 1, 4), []
    for _ in range(len(xs)):
        width = m.roll(2, 3)
        rows = [[*row, m.roll(0, 9)] for row in itertools.product(range(1, 5), repeat=width) if m.roll(0, 3)]
        costs.append(m.var(0, m.dice.choice([9, 200])))
        m.post("csp_table", m.dice.sample(xs, width) + costs[-1:], sum(rows, []))
    return xs, m.cost(costs, 1, 3)


def roster(m):
    days = m.roll(6, 8)
    rows = [m.vars(days, 1, 3) for _ in range(m.roll(3, 4))]
    steps = [[state, shift, m.roll(1, 4)] for state in range(1, 5) for shift in range(1, 4) if m.roll(0, 4)]
    for row in rows:
        m.post("csp_regular", row, sum(steps, []), 1, "1..3")
    for day in zip(*rows):
        m.post("csp_cardinality_within", list(day), [2, 3], [1, 0], [2, 2])
    xs = sum(rows, [])
    return xs, m.cost([m.item(x, m.rolls(3, 0, 9)) for x in xs], 1, 1)


def lateness(m):
    lengths = m.rolls(m.roll(5, 7), 1, 9)
    xs, zero = [m.var(m.roll(0, 5), sum(lengths) + 5) for _ in lengths], m.var(0, 0)
    if m.roll(0, 1):
        m.post("csp_disjunctive", xs, lengths)
    else:
        m.post("csp_cumulative", xs, lengths, m.rolls(len(xs), 1, 4), m.roll(4, 5))
    return xs, m.cost([m.greatest([zero, m.dot([1], [x], -m.roll(0, sum(lengths) // 2))]) for x in xs], 1, 9)


def soft(m):
    xs = m.vars(m.roll(8, 12), 0, m.roll(2, 4))
    return xs, m.cost([m.indicator(*comparison(m, xs)) for _ in range(3 * len(xs))], 1, m.dice.choice([1, 20]))


KINDS = [knapsack, assignment, fixed_charges, covering, equations, permutation, tour]
KINDS += [balance, fitting, products, tables, roster, lateness, soft]


def comparison(m, xs):
    chosen = m.dice.sample(xs, m.roll(1, 3))
    weights = [m.dice.choice([1, 1, -1, -1, 2, -3]) for _ in chosen]
    bound = m.roll(*m.span(weights, chosen))
    return m.dice.choice(["int_lin_le", "int_lin_le", "int_lin_eq", "int_lin_ne"]), weights, chosen, bound


def draw(seed):
    """The name of its kind, the file, and whether the objective is the negated cost."""
    m, kind = Model(seed), KINDS[seed % len(KINDS)]
    xs, cost = kind(m)
    if m.roll(0, 2) == 0:
        for _ in range(m.roll(1, 6)):
            m.post("bool_clause", [m.truth(*comparison(m, xs))], [m.truth(*comparison(m, xs))])
        m.post(m.dice.choice(["int_eq", "int_le", "int_ne"]), *m.dice.sample(xs, 2))
    if m.roll(0, 5) == 0:
        ys, other = m.dice.choice([equations, soft, knapsack, covering])(m)
        m.post("int_le", m.dice.choice(xs), m.dot([1, 1], m.dice.sample(ys, 2), 2))
        cost = m.cost([cost, other], 1, 3)
    maximizes = m.roll(0, 1)
    goal = f"maximize {m.dot([-1], [cost])}" if maximizes else f"minimize {cost}"
    return kind.__name__, "\n".join([*m.lines, *m.constraints, f"solve {goal};\n"]), -1 if maximizes else 1


# A solver's answer is the range in which it leaves the least cost, with infinity for no solution.
INFINITY = float("inf")


def ours(program, path, sign, seed):
    options = ["-p", "2" if seed % 5 == 0 else "1", "-r", str(seed if seed % 3 == 0 else 0)]
    run = subprocess.run([program, "-s", "-t", str(1000 * SECONDS), *options, path], capture_output=True, text=True)
    if run.returncode:
        print(run.stderr.strip())
        return None
    if "=====UNSATISFIABLE=====" in run.stdout:
        return INFINITY, INFINITY
    stats = dict(line.split()[1].split("=") for line in run.stdout.splitlines() if line.startswith("%%%mzn-stat:"))
    best = sign * int(stats["objective"]) if "objective" in stats else INFINITY
    bound = sign * int(stats["objectiveBound"]) if "objectiveBound" in stats else -INFINITY
    return best if "==========" in run.stdout else bound, best


def theirs(path, sign):
    flatzinc_cpsat.read(path)
    solver = cp.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, 1
    # One worker has only part of the relaxation by default.
    solver.parameters.linearization_level, solver.parameters.cp_model_probing_level = 2, 0
    status = solver.solve(flatzinc_cpsat.model)
    assert status != cp.MODEL_INVALID, flatzinc_cpsat.model.validate()
    if status in (cp.OPTIMAL, cp.FEASIBLE):
        return sign * round(solver.best_objective_bound), sign * round(solver.objective_value)
    return INFINITY if status == cp.INFEASIBLE else -INFINITY, INFINITY


def main(program, count="1000", first="0"):
    tally = collections.defaultdict(collections.Counter)
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "model.fzn")
        for seed in range(int(first), int(first) + int(count)):
            kind, model, sign = draw(seed)
            path.write_text(model, encoding="utf-8")
            own, other = ours(program, path, sign, seed), theirs(path, sign)
            if own is None or max(own[0], other[0]) > min(own[1], other[1]):
                verdict = "differ"
                print(f"seed {seed}, {kind}: csp has {own}, and CP-SAT {other}", flush=True)
                pathlib.Path(f"agreement-{seed}.fzn").write_text(model, encoding="utf-8")
            elif own[0] < own[1] or other[0] < other[1]:
                verdict = "csp stopped" if own[0] < own[1] else "CP-SAT stopped"
            else:
                verdict = "same optimum" if own[0] < INFINITY else "both infeasible"
            tally[kind][verdict] += 1
    tally["all"] = sum(tally.values(), collections.Counter())
    verdicts = ["same optimum", "both infeasible", "csp stopped", "CP-SAT stopped", "differ"]
    print("| Kind |", " | ".join(verdicts), "|\n|---|" + "--:|" * len(verdicts))
    for kind, counts in tally.items():
        print(f"| {kind} |", " | ".join(str(counts[verdict]) for verdict in verdicts), "|")
    sys.exit(tally["all"]["differ"] > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
