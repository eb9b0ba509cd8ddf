#!/usr/bin/env python3
"""flatzinc_cpsat.py FILE.fzn SECONDS WORKERS: CP-SAT on a file that MiniZinc flattened for csp. Prints a JSON result.

So both solvers get the same globals, and the same Booleans for set variables. The clock starts once Python has built
the model, which is in CP-SAT's favour.
"""

import json
import re
import sys

from ortools.sat.python import cp_model as cp

# What `var int` becomes, as in fzn-csp.
UNBOUNDED = 2**31 - 1
ARGUMENT = re.compile(r"\[.*?\]|\{.*?\}|[^,]+")
DECLARATION = re.compile(r"(?:array \[.*?\] of )?(var )?(.*?): (\w+)[^=]*(?:= (.*))?;")
CONSTRAINT = re.compile(r"constraint (\w+)\((.*?)\)(?: ?::|;)")
OBJECTIVE = re.compile(r"\b(minimize|maximize) (\S+);")


def reset():
    """Starts an empty model."""
    global model, names, equalities
    model, names, equalities = cp.CpModel(), {"true": 1, "false": 0}, {}


def value(text):
    text = text.strip()
    if text in names:
        return names[text]
    if text[0] == "[":
        return [value(item) for item in ARGUMENT.findall(text[1:-1])]
    if text[0] == "{":
        return cp.Domain.from_values(value(f"[{text[1:-1]}]"))
    return cp.Domain(*map(int, text.split(".."))) if ".." in text else int(text)


def domain(x):
    return cp.Domain(x, x) if isinstance(x, int) else x.domain


def values(x):
    ends = domain(x).flattened_intervals()
    return [v for lo, hi in zip(ends[::2], ends[1::2]) for v in range(lo, hi + 1)]


def literal(x):
    return bool(x) if isinstance(x, int) else x


def negated(x):
    return not x if isinstance(x, int) else ~x


def within(expression, allowed, control, both_ways):
    model.add_linear_expression_in_domain(expression, allowed).only_enforce_if(control)
    if both_ways:
        model.add_linear_expression_in_domain(expression, allowed.complement()).only_enforce_if(negated(control[0]))


def truth(expression, allowed):
    b = model.new_bool_var("")
    within(expression, allowed, [b], True)
    return b


def equal(x, v):
    if isinstance(x, int):
        return int(x == v)
    if (x.index, v) not in equalities:
        equalities[x.index, v] = truth(x, cp.Domain(v, v)) if x.domain.contains(v) else 0
    return equalities[x.index, v]


def task(start, duration, is_present=True):
    if isinstance(duration, int) and is_present is True:
        return model.new_fixed_size_interval_var(start, duration, "")
    end = model.new_int_var(domain(start).min() + domain(duration).min(), domain(start).max() + domain(duration).max(), "")
    if is_present is True:
        return model.new_interval_var(start, duration, end, "")
    return model.new_optional_interval_var(start, duration, end, is_present, "")


def box(x, y, width, height):
    """Its two intervals. CP-SAT would keep a box without area out of the others, so such a box is absent."""
    lowest = min(domain(width).min(), domain(height).min())
    if lowest > 0:
        return task(x, width), task(y, height)
    least = model.new_int_var(lowest, domain(width).max(), "")
    model.add_min_equality(least, [width, height])
    has_area = truth(least, cp.Domain(1, cp.INT_MAX))
    return task(x, width, has_area), task(y, height, has_area)


def shifted(xs, first, count):
    if first == 0:
        return xs
    ys = [model.new_int_var(0, count - 1, "") for _ in xs]
    for x, y in zip(xs, ys):
        model.add(x == y + first)
    return ys


def chunks(cells, width):
    return [cells[at : at + width] for at in range(0, len(cells), width)]


def lex_order(xs, ys):
    """The literal of xs <= ys."""
    rest = len(xs) <= len(ys)
    for x, y in reversed(list(zip(xs, ys))):
        rest = truth(x - y - rest, cp.Domain(cp.INT_MIN, -1))
    return rest


def linear(name, a):
    """The sum and its allowed values, if the constraint is one."""
    if name == "set_in":
        return a[0], a[1]
    if name == "csp_lex_le":
        return lex_order(*a), cp.Domain(1, 1)
    name = {"bool_xor": "int_ne", "bool_not": "int_ne", "bool2int": "int_eq"}.get(name, name)
    if name == "int_plus":
        return a[0] + a[1] - a[2], cp.Domain(0, 0)
    if found := re.fullmatch(r"(?:int|bool)_(lin_)?(eq|ne|le|lt)", name):
        zero, most = cp.Domain(0, 0), cp.Domain(cp.INT_MIN, -(found[2] == "lt"))
        allowed = {"eq": zero, "ne": zero.complement()}.get(found[2], most)
        return (cp.LinearExpr.weighted_sum(a[1], a[0]) - a[2] if found[1] else a[0] - a[1]), allowed
    if name == "array_bool_xor":
        return sum(a[0]), cp.Domain.from_values(list(range(1, len(a[0]) + 1, 2)))
    return None


def whole(name, a):
    """Adds a constraint that is neither linear nor a clause, and gives its parts."""
    if name == "array_bool_xor":
        return [model.add_bool_xor(list(map(literal, a[0])))]
    if name in ("int_max", "int_min"):
        return [getattr(model, f"add_{name[4:]}_equality")(a[2], a[:2])]
    if name in ("array_int_maximum", "array_int_minimum"):
        return [getattr(model, f"add_{name[10:13]}_equality")(*a)]
    if name == "int_times":
        return [model.add_multiplication_equality(a[2], a[:2])]
    if name in ("int_div", "int_mod"):
        divisor = a[1]
        if not isinstance(divisor, int):
            allowed = divisor.domain.intersection_with(cp.Domain(0, 0).complement())
            divisor = model.new_int_var_from_domain(allowed, "")
            model.add(divisor == a[1])
        return [(model.add_division_equality if name == "int_div" else model.add_modulo_equality)(a[2], a[0], divisor)]
    if name == "int_abs":
        return [model.add_abs_equality(a[1], a[0])]
    if name == "int_pow":
        rows = [(x, y, x**y) for x in values(a[0]) for y in values(a[1]) if y >= 0 and abs(x**y) < 2**62]
        return [model.add_allowed_assignments(a, rows)]
    if name.endswith("_element"):
        return [model.add_element(a[0] - 1, a[1], a[2])]
    if name == "csp_all_different":
        return [model.add_all_different(a[0])]
    if name == "csp_table":
        return [model.add_allowed_assignments(a[0], chunks(a[1], len(a[0])))]
    if name == "csp_increasing":
        return [model.add(x <= y) for x, y in zip(a[0], a[0][1:])]
    if name in ("csp_cardinality", "csp_cardinality_within"):
        counts = [sum(equal(x, v) for x in a[0]) for v in a[1]]
        if len(a) == 3:
            return [model.add(count == wanted) for count, wanted in zip(counts, a[2])]
        return [model.add_linear_constraint(*row) for row in zip(counts, a[2], a[3])]
    if name == "csp_inverse":
        return [model.add_inverse(shifted(a[0], a[3], len(a[1])), shifted(a[1], a[2], len(a[0])))]
    if name in ("csp_circuit", "csp_subcircuit"):
        nodes, may_skip = range(a[1], a[1] + len(a[0])), name == "csp_subcircuit"
        arcs = [(i, j, x) for i, x in zip(nodes, a[0]) for j in nodes if (j != i or may_skip) and domain(x).contains(j)]
        return [model.add_circuit([(i - a[1], j - a[1], literal(equal(x, j))) for i, j, x in arcs])]
    if name == "csp_boxes":
        return [model.add_no_overlap_2d(*zip(*map(box, *a)))] if a[0] else []
    if name == "csp_bin_packing":
        bins = range(a[3], a[3] + len(a[2]))
        parts = [model.add_linear_constraint(x, bins[0], bins[-1]) for x in a[0]] + [model.add(sum(a[2]) == sum(a[1]))]
        loads = [sum(size * equal(x, k) for x, size in zip(a[0], a[1])) for k in bins]
        return parts + [model.add(load == wanted) for load, wanted in zip(loads, a[2])]
    if name == "csp_count_distinct":
        is_taken = {v: model.new_bool_var("") for v in sorted({v for x in a[0] for v in values(x)})}
        for v, b in is_taken.items():
            model.add_max_equality(b, [equal(x, v) for x in a[0]])
        return [model.add(sum(is_taken.values()) == a[1])]
    if name == "csp_regular":
        steps = chunks(a[1], 3)
        accepting = [q for q in {a[2], *a[1][2::3]} if a[3].contains(q)]
        if len({(q, s) for q, s, _ in steps}) == len(steps):
            return [model.add_automaton(a[0], a[2], accepting, steps)]
        states = [a[2]] + [model.new_int_var(min(a[1]), max(a[1]), "") for _ in a[0]]
        parts = [model.add_allowed_assignments(row, steps) for row in zip(states, a[0], states[1:])]
        return [*parts, model.add_linear_expression_in_domain(states[-1], a[3])]
    if name == "csp_disjunctive":
        tasks = list(map(task, *a))
        # CP-SAT's no_overlap would keep a task of duration 0 out of the others.
        if all(domain(duration).min() > 0 for duration in a[1]):
            return [model.add_no_overlap(tasks)]
        return [model.add_cumulative(tasks, [1] * len(tasks), 1)]
    if name == "csp_cumulative":
        return [model.add_cumulative(list(map(task, a[0], a[1])), a[2], a[3])]
    sys.exit(f"unsupported: {name}")


def post(full_name, a):
    name = re.sub("_(reif|imp)$", "", full_name)
    has_result = re.search("_(and|or)$", name) or name == "bool_xor" and len(a) == 3
    control = [literal(a.pop())] if name != full_name or has_result else []
    if control and control[0] is True:
        control = []
    both_ways = bool(control) and not full_name.endswith("_imp")
    if name == "bool_clause" or name.endswith(("_and", "_or")):
        items = [*map(literal, a[0]), *map(negated, a[1])] if name == "bool_clause" else a[0] if len(a) == 1 else a
        add, dual = model.add_bool_or, model.add_bool_and
        if name.endswith("_and"):
            add, dual = dual, add
        add(list(map(literal, items))).only_enforce_if(control)
        if both_ways:
            dual(list(map(negated, items))).only_enforce_if(negated(control[0]))
    elif (control or name != "array_bool_xor") and (row := linear(name, a)):
        within(*row, control, both_ways)
    else:
        for part in whole(name, a):
            if control:
                part.only_enforce_if(control)
        if both_ways:
            deny(name, a, negated(control[0]))


def deny(name, a, condition):
    if name == "csp_table":
        model.add_forbidden_assignments(a[0], chunks(a[1], len(a[0]))).only_enforce_if(condition)
    elif name == "csp_all_different":
        pairs = [truth(x - y, cp.Domain(0, 0)) for at, x in enumerate(a[0]) for y in a[0][:at]]
        model.add_bool_or(pairs).only_enforce_if(condition)
    elif name == "csp_increasing":
        drops = [truth(y - x, cp.Domain(cp.INT_MIN, -1)) for x, y in zip(a[0], a[0][1:])]
        model.add_bool_or(drops).only_enforce_if(condition)
    else:
        sys.exit(f"unsupported: {name}_reif")


def read(path):
    """Builds the model, and tells whether it has an objective."""
    reset()
    text = open(path, encoding="utf-8").read()
    booleans = {i: b for b, i in re.findall(r"constraint bool2int\(([A-Za-z_]\w*),([A-Za-z_]\w*)\)", text)}
    for line in text.splitlines():
        if found := CONSTRAINT.match(line):
            a = [value(argument) for argument in ARGUMENT.findall(found[2])]
            if found[1] != "bool2int" or a[0] is not a[1]:
                post(found[1], a)
        elif not line.startswith(("predicate", "solve", "%")) and (found := DECLARATION.match(line)):
            _, kind, name, given = found.groups()
            if given:
                names[name] = value(given)
                if line.startswith("var") and kind not in ("bool", "int"):
                    within(names[name], value(kind), [], False)
            elif kind == "0..1" and booleans.get(name) in names:
                names[name] = names[booleans[name]]
            elif kind == "bool":
                names[name] = model.new_bool_var("")
            else:
                allowed = cp.Domain(-UNBOUNDED, UNBOUNDED) if kind == "int" else value(kind)
                names[name] = model.new_int_var_from_domain(allowed, "")
    if goal := OBJECTIVE.search(text[-1000:]):
        getattr(model, goal[1])(value(goal[2]))
    return bool(goal)


def main(path, seconds, workers):
    has_objective = read(path)
    solver = cp.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = float(seconds), int(workers)
    status = solver.solve(model)
    if status == cp.MODEL_INVALID:
        sys.exit("unsupported: " + " ".join(model.validate().split())[:100])
    best = (round(solver.objective_value) if has_objective else 0) if status in (cp.OPTIMAL, cp.FEASIBLE) else None
    print(json.dumps({"value": best, "proved": status in (cp.OPTIMAL, cp.INFEASIBLE), "seconds": solver.wall_time}))


if __name__ == "__main__":
    main(*sys.argv[1:])
