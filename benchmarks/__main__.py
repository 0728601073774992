"""Runs the benchmarks named, or all, one after the other, and prints their figures."""

import importlib
import sys

NAMES = (
    "pages",
    "ingest",
    "api",
    "viewers",
    "engine",
    "demo",
    "periods",
    "borders",
    "outlook",
    "wall",
    "soak",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    for name in sys.argv[1:] or NAMES:
        print(f"\n{name}", flush=True)
        for label, value in importlib.import_module(f"benchmarks.{name}").measure().items():
            print(f"  {label:44}{value:14,.{0 if abs(value) >= 100 else 3}f}", flush=True)
