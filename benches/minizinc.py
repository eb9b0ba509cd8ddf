#!/usr/bin/env python3
"""Races `minizinc --solver csp` against CP-SAT on a folder of MiniZinc problems, and checks our solutions.

A problem is a folder with one model and its .dzn or .json files, or with a model for each instance. Both sides get the
same flattened file, without its search annotations, one after the other. It needs
`minizinc` with Gecode, and `pip install ortools`.

Flattened files and results are kept in the cache, so a run that is stopped goes on where it was.
The exit code is 1 after a wrong answer, a crash or an overrun of ours.
"""

import argparse
import hashlib
import json
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOLVED, COMPLETE, UNSATISFIABLE = "----------\n", "==========", "=====UNSATISFIABLE====="
# The CPU seconds past the limit that are no overrun: the program's start and its end.
GRACE = 0.5
MEMORY = 12 << 30


def arguments():
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "csp-minizinc")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("folder", type=Path, help="searched for problems at any depth")
    add("filter", nargs="?", default="", help="a regular expression: only the instances whose path has a match")
    add("--sizes", default="small,medium", help="of each problem's files by length: small, medium, large or all")
    add("--side", choices=["both", "csp", "cpsat", "none"], default="both", help="who runs; none only flattens")
    add("--limit", type=float, default=10, help="seconds for each run (10)")
    add("--threads", type=int, default=1, help="ours (1); with more, CP-SAT has eight workers")
    add("--annotations", action="store_true", help="we follow the model's search annotations")
    add("--flatten-limit", type=int, default=60, help="CPU seconds to flatten an instance or check a solution (60)")
    add("--cache", type=Path, default=cache, help=f"({cache})")
    add("--again", action="store_true", help="forget the results of the sides that run")
    add("--program", type=Path, help="this fzn-csp, not a release build of the checkout")
    return parser.parse_args()


def run(command, cpu_limit, text=None):
    """Gives the exit code, both outputs and the CPU seconds. Limits are in CPU time, so that load does not matter."""

    def restrict():
        resource.setrlimit(resource.RLIMIT_CPU, (int(cpu_limit) + 1,) * 2)
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY,) * 2)

    def spent():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = spent()
    done = subprocess.run(list(map(str, command)), input=text, capture_output=True, text=True, preexec_fn=restrict)
    return done.returncode, done.stdout, done.stderr, spent() - before


def reason(code, errors):
    lines = [line.strip() for line in errors.splitlines() if re.search("error|panic|unsupported", line, re.I)]
    killed = code in (-signal.SIGKILL, -signal.SIGXCPU)
    return "out of time" if killed else (lines or errors.splitlines() or [f"exit code {code}"])[-1][:160]


def digest(files):
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()[:12]


def instances(folder, sizes):
    """Yields each chosen instance's name and files."""
    for problem in sorted({model.parent for model in folder.rglob("*.mzn")}):
        models = sorted(model for model in problem.glob("*.mzn") if model.read_bytes().strip())
        data = [*problem.glob("*.dzn"), *problem.glob("*.json")]
        every = [[model, file] for model in models for file in data] or [[model] for model in models]
        every.sort(key=lambda files: (files[-1].stat().st_size, files))
        places = {"small": [0], "medium": [len(every) // 2], "large": [len(every) - 1], "all": range(len(every))}
        for place in sorted({place for size in sizes for place in places[size]}):
            files = every[place]
            stems = [file.stem for file in (files if len(models) > 1 else files[-1:])]
            yield str(problem.relative_to(folder) / "+".join(stems)), files


class Race:
    def __init__(self, options):
        self.options, self.cache = options, options.cache.resolve()
        self.program = options.program or self.build()
        self.solvers = tempfile.TemporaryDirectory()
        subprocess.run([self.program, "--install", self.solvers.name], check=True, capture_output=True)
        self.minizinc = ["minizinc", "--solver", Path(self.solvers.name, "csp.msc")]
        self.library = sorted(Path(self.solvers.name).rglob("*.mzn"))
        # A result is kept for one build of each side.
        self.builds = {"csp": digest([self.program]), "cpsat": digest(sorted(ROOT.glob("benches/peers/flatzinc*.py")))}

    @staticmethod
    def build():
        command = ["cargo", "build", "--release", "-p", "csp-minizinc", "--message-format=json-render-diagnostics"]
        messages = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout.splitlines()
        return Path(next(filter(None, (json.loads(message).get("executable") for message in messages))))

    def flatten(self, name, files):
        """Gives the instance's folder in the cache, and why it cannot be raced, if so."""
        home = self.cache / f"{name}-{digest(files + self.library)}"
        note, limit = home / "flattened.json", self.options.flatten_limit
        kept = json.loads(note.read_text()) if note.exists() else None
        if kept is None or kept["obstacle"] == "out of time" and kept["limit"] < limit:
            home.mkdir(parents=True, exist_ok=True)
            outputs = ["--output-mode", "dzn", "--output-objective", "--fzn", home / "a.fzn", "--ozn", home / "a.ozn"]
            code, _, errors, _ = run([*self.minizinc, "-c", *outputs, *files], limit)
            text = "" if code else (home / "a.fzn").read_text()
            floats = "float variables" if re.search(r"^var (float|-?\d+\.\d)", text, re.M) else None
            goal = re.search(r"\b(satisfy|minimize|maximize)\b[^;]*;\s*$", text[-1000:])
            kept = {"obstacle": reason(code, errors) if code else floats, "limit": limit, "goal": goal and goal[1]}
            note.write_text(json.dumps(kept))
        return home, kept["goal"], kept["obstacle"]

    def result(self, side, home, files, goal):
        """The side's result, from the cache if it is there; None if it is not, and the side is not to run."""
        options = self.options
        search = "-annotations" if side == "csp" and options.annotations else ""
        file = home / f"{side}-{self.builds[side]}-{options.limit:g}s-{options.threads}{search}.json"
        if options.side in ("both", side) and (options.again or not file.exists()):
            file.write_text(json.dumps(self.ours(home, files, goal) if side == "csp" else self.theirs(home)))
        return json.loads(file.read_text()) if file.exists() else None

    def ours(self, home, files, goal):
        limit, threads = self.options.limit, self.options.threads
        flags = ["-p", threads, "-t", round(1000 * limit)] + ["-f"] * (not self.options.annotations)
        file = home / "a.fzn" if self.options.annotations else unannotated(home)
        # MiniZinc would flatten the file again, which is no part of the race, so here it only formats the output.
        code, output, errors, seconds = run([self.program, *flags, file], 3 * limit * threads + 10)
        result = {"value": None, "proved": COMPLETE in output or UNSATISFIABLE in output, "seconds": seconds}
        if code:
            return {**result, "fault": "crash: " + reason(code, errors)}
        if SOLVED in output:
            code, output, errors, _ = run(["minizinc", "--ozn-file", home / "a.ozn"], 60, output)
            if code:
                return {**result, "fault": "crash: unreadable output: " + reason(code, errors)}
            solution = output.split(SOLVED)[-2]
            result.update(value=objective(solution), proved=result["proved"] or goal == "satisfy")
            result.update(self.check(home, files, goal, solution, result["proved"]))
        if seconds > limit * threads + GRACE:
            result.setdefault("fault", f"overrun: {seconds:.1f} s")
        return result

    def check(self, home, files, goal, solution, proved):
        """Has Gecode solve the model with the solution as data, and with MiniZinc's own decompositions."""
        data = home / "solution.dzn"
        data.write_text(re.sub(r"^_objective = .*\n", "", solution, flags=re.M))
        command = ["minizinc", "--solver", "gecode", "-G", "std", "--output-mode", "dzn", "--output-objective"]
        code, output, errors, _ = run([*command, *files, data], self.options.flatten_limit)
        if UNSATISFIABLE in output or code > 0:
            # As data it changes what `lb` and `ub` give, and may assign a variable twice. Constraints are only slower.
            stated = home / "solution.mzn"
            stated.write_text("".join(f"constraint {item};\n" for item in data.read_text().split(";") if item.strip()))
            code, output, errors, _ = run([*command, *files, stated], self.options.flatten_limit)
        if UNSATISFIABLE in output:
            return {"fault": "wrong: the solution breaks the model"}
        if SOLVED not in output:
            return {"unchecked": reason(code, errors)}
        # Variables that the model does not show are Gecode's to choose, so it may do better.
        claimed, found = objective(solution), objective(output.split(SOLVED)[-2])
        gain = cost(goal, claimed) - cost(goal, found)
        if gain < 0 and COMPLETE in output or gain > 0 and proved:
            return {"fault": f"wrong: the objective is {found}, not {claimed}"}
        return {"unchecked": "out of time"} if gain < 0 else {}

    def theirs(self, home):
        limit, workers = self.options.limit, 1 if self.options.threads == 1 else 8
        command = [sys.executable, ROOT / "benches/peers/flatzinc_cpsat.py", home / "a.fzn", limit, workers]
        code, output, errors, _ = run(command, limit * workers + 10 * self.options.flatten_limit)
        return {"value": None, "proved": False, "fault": reason(code, errors)} if code else json.loads(output)


def unannotated(home):
    """The flattened file without the annotations of its solve item, which CP-SAT is not given either."""
    file = home / "plain.fzn"
    if not file.exists():
        items, _, solve = ("\n" + (home / "a.fzn").read_text()).rpartition("\nsolve ")
        goal = re.search(r"\b(satisfy|minimize|maximize)\b[^;]*;\s*$", solve)[0]
        file.write_text(f"{items}\nsolve {goal}")
    return file


def objective(solution):
    found = re.search(r"^_objective = (-?\d+);", solution, re.M)
    return int(found[1]) if found else 0


def cost(goal, value):
    return float("inf") if value is None else -value if goal == "maximize" else value


def verdict(goal, ours, theirs):
    """One result is better if its value is, or if the values are equal and only it is proved."""
    a, b = cost(goal, ours["value"]), cost(goal, theirs["value"])
    if a < b and theirs["proved"] or b < a and ours["proved"]:
        return "Contradiction"
    a, b = (a, not ours["proved"]), (b, not theirs["proved"])
    return "Better" if a < b else "Worse" if b < a else "Level"


def cell(goal, result):
    if result is None:
        return ""
    value, proved = result["value"], result["proved"]
    text = ("unsatisfiable" if proved else "-") if value is None else "solved" if goal == "satisfy" else str(value)
    notes = ["proved"] * (proved and value is not None and goal != "satisfy")
    notes += [f"{key}: {result[key]}" for key in ("fault", "unchecked") if key in result]
    return text + "".join(f" ({note})" for note in notes)


def main():
    options = arguments()
    if not options.folder.is_dir():
        sys.exit(f"{options.folder} is no folder")
    sizes = options.sizes.split(",")
    if not set(sizes) <= {"small", "medium", "large", "all"}:
        sys.exit("the sizes are small, medium, large and all")
    race, score, tally = Race(options), Counter(), Counter()
    print("| Instance | Goal | csp | CP-SAT | |\n|---|---|--:|--:|---|")
    for name, files in instances(options.folder, sizes):
        if not re.search(options.filter, name):
            continue
        home, goal, obstacle = race.flatten(name, files)
        if obstacle:
            tally["left out"] += 1
            print(f"| {name} | | | | Left out: {obstacle} |", flush=True)
            continue
        ours, theirs = (race.result(side, home, files, goal) for side in ("csp", "cpsat"))
        outcome = verdict(goal, ours, theirs) if ours and theirs and "fault" not in theirs else ""
        if outcome:
            score.update({outcome: 1, "all": 1, "ours": ours["proved"], "theirs": theirs["proved"]})
        if ours:
            tally.update(runs=1, solved=ours["value"] is not None, proved=ours["proved"], unchecked="unchecked" in ours)
            tally.update(faults="fault" in ours or outcome == "Contradiction")
        print(f"| {name} | {goal} | {cell(goal, ours)} | {cell(goal, theirs)} | {outcome} |", flush=True)

    if score:
        one = options.threads == 1
        title = "One thread; CP-SAT with one worker" if one else f"{options.threads} threads; CP-SAT with eight workers"
        print(f"\n| {score['all']} instances, {options.limit:g} s | Better | Level | Worse | Proved | CP-SAT proved |")
        print("|---|--:|--:|--:|--:|--:|")
        print(f"| {title} |", *(f"{score[key]} |" for key in ("Better", "Level", "Worse", "ours", "theirs")))
    keys = ("runs", "solved", "proved", "unchecked", "faults", "left out")
    print("\ncsp: " + ", ".join(f"{tally[key]} {key}" for key in keys))
    return 1 if tally["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())
