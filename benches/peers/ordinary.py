#!/usr/bin/env python3
"""CP-SAT on the instances of `cargo bench --bench ordinary`, with eight workers: `ordinary.py [FILTER]`."""

import itertools
import sys
import time

from ortools.sat.python import cp_model

SEEDS, LIMIT = 8, 5


class Dice:
    def __init__(self, seed):
        self.state = seed

    def roll(self, lo, hi):
        self.state = (self.state * 6364136223846793005 + 1442695040888963407) % 2**64
        return lo + (self.state >> 33) % (hi - lo + 1)

    def list(self, count, lo, hi):
        return [self.roll(lo, hi) for _ in range(count)]


def dot(weights, xs):
    return sum(weight * x for weight, x in zip(weights, xs))


def ints(model, count, most):
    return [model.new_int_var(0, most, "") for _ in range(count)]


def knapsack(model, dice, items, rows):
    weight, value, take = dice.list(rows * items, 10, 99), dice.list(items, 10, 99), ints(model, items, 1)
    for row in (weight[k * items :][:items] for k in range(rows)):
        model.add(dot(row, take) <= sum(row) // 2)
    model.maximize(dot(value, take))


def pairs(model, dice):
    x = ints(model, 300, 750)
    for a, b in zip(x[::2], x[1::2]):
        model.add(a == b)
    model.maximize(dot(dice.list(300, -40, 60), x))


def depots(model, dice, count, shops):
    fee, demand, freight = dice.list(count, 500, 3000), dice.list(shops, 20, 200), dice.list(count * shops, 1, 20)
    is_open, ship = ints(model, count, 1), ints(model, count * shops, 1000)
    for f in range(count):
        model.add(sum(ship[f * shops :][:shops]) <= 10**9 * is_open[f])
    for s in range(shops):
        model.add(sum(ship[s::shops]) >= demand[s])
    model.minimize(dot(fee, is_open) + dot(freight, ship))


def rolls(model, dice):
    wanted = dice.list(4, 30, 99) if dice.state else [57, 83, 41, 66]
    patterns = [p for p in itertools.product(range(5), repeat=4) if 0 < dot(p, [23, 31, 37, 44]) <= 100]
    cut = ints(model, len(patterns), 300)
    for k in range(4):
        model.add(dot([pattern[k] for pattern in patterns], cut) >= wanted[k])
    model.minimize(sum(cut))


def roster(model, dice):
    works = ints(model, 60 * 56, 1)
    for day in range(56):
        model.add(sum(works[day::56]) == 35)
    for row in (works[p * 56 :][:56] for p in range(60)):
        model.add(sum(row) <= 34)
        for day in range(51):
            model.add(sum(row[day : day + 6]) <= 5)
    model.minimize(dot(dice.list(60 * 56, 0, 9), works))


def loads(model, size, bins):
    is_in = [[model.new_bool_var("") for _ in range(bins)] for _ in size]
    for item in is_in:
        model.add_exactly_one(item)
    return [dot(size, column) for column in zip(*is_in)]


def trucks(model, dice, missing):
    size = dice.list(30, 550, 700)
    for truck, load in enumerate(loads(model, size, 4)):
        room = sum(size[truck::4])
        model.add(load <= room - missing * (truck == 0))


def hosts(model, dice):
    greatest = model.new_int_var(0, 1200, "")
    model.add_max_equality(greatest, loads(model, dice.list(20, 5, 60), 4))
    model.minimize(greatest)


def equations(model, dice):
    has, planted, x = dice.list(130, 0, 1), dice.list(13, 0, 200), ints(model, 13, 300)
    for row in (has[e * 13 :][:13] for e in range(10)):
        model.add(dot(row, x) == dot(row, planted))
    model.minimize(sum(x))


CASES = {
    "knapsack": (knapsack, 50, 1),
    "knapsack of 500": (knapsack, 500, 1),
    "knapsack with five rows": (knapsack, 40, 5),
    "equal pairs": (pairs,),
    "depots": (depots, 4, 6),
    "15 depots": (depots, 15, 40),
    "rolls": (rolls,),
    "roster": (roster,),
    "full trucks": (trucks, 0),
    "overfull trucks": (trucks, 1),
    "hosts": (hosts,),
    "equations": (equations,),
}


def solve(seed, state, *sizes):
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    state(model, Dice(seed), *sizes)
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = LIMIT, 8
    began, status = time.perf_counter(), solver.solve(model)
    value = round(solver.objective_value) if model.has_objective() else "found"
    return time.perf_counter() - began, {cp_model.OPTIMAL: value, cp_model.INFEASIBLE: "none"}.get(status, "stopped")


print(f"| Kind | Median | Slowest of {SEEDS} | Answers |\n|---|--:|--:|---|")
for name, case in CASES.items():
    if "".join(sys.argv[1:]) in name:
        times, answers = zip(*(solve(seed, *case) for seed in range(SEEDS)))
        print(f"| {name} | {1000 * sorted(times)[SEEDS // 2]:.0f} ms | {1000 * max(times):.0f} ms |", *answers, "|")
