"""`python -m benchmarks [section ...]` prints a Markdown table for each section.

A section that reads a file takes its path as `section=PATH`, and `waits=NAME,NAME` runs only those rows.
"""

import sys
from importlib import import_module

from service.startup.warm_up import warm_up

SECTIONS = (
    "kernels",
    "transport",
    "start_up",
    "lle_peers",
    "lle_oracle",
    "unifac_peers",
    "fits",
    "tie_lines",
    "scans",
    "crossing",
    "racks",
    "flood",
    "workbench",
    "plots",
    "campaigns",
    "chances",
    "sheets",
    "catalog",
    "load",
    "waits",
)

warm_up()
for argument in sys.argv[1:] or SECTIONS:
    section, *path = argument.split("=", 1)
    print(f"\n## {section}\n\n| Measure | Figure | Target | Met |\n| --- | --- | --- | --- |")
    for row in import_module(f"benchmarks.{section}").run(*path):
        met = "" if row.met is None else "yes" if row.met else "**no**"
        print(f"| {row.measure} | {row.figure} | {row.target} | {met} |", flush=True)
