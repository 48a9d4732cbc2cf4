"""`python -m benchmarks [NAME ...]` prints the figures that docs/performance.md states."""

import argparse
import importlib
import os
import platform

# Each is a module of this package and the function in it that returns (what, figure) pairs.
BENCHMARKS = {
    "peers": ("solvers", "run_peers"),
    "scaling": ("solvers", "run_scaling"),
    "rules": ("rule_chains", "run"),
    "growth": ("rule_chains", "run_growth"),
    "coverage": ("coverage", "run"),
    "verdict": ("verdict", "run"),
    "logs": ("log_reading", "run"),
    "feel": ("feel", "run"),
    "rule-drag": ("feel", "run_rule_drag"),
    "opening": ("feel", "run_opening"),
    "first-visit": ("feel", "run_first_visit"),
    "player": ("feel", "run_player"),
    "class": ("classroom", "run"),
    "memory": ("classroom", "run_memory"),
    "faculty": ("classroom", "run_faculty"),
}

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument(
    "names", nargs="*", metavar="NAME", help=f"any of: {', '.join(BENCHMARKS)} (default: all)"
)
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"no benchmark called {', '.join(sorted(unknown))}")

print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in names:
    module, function = BENCHMARKS[name]
    print(f"\n{name}", flush=True)
    for what, figure in getattr(importlib.import_module(f"benchmarks.{module}"), function)():
        print(f"  {what}: {figure}", flush=True)
