"""Time lotsizing beside its peers, and check that their costs agree. The exit status is 1 if any do not."""

import argparse
import math
import os
import platform
import shlex
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import report
from suites import SUITES, Bench


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; all, or with --cases the first")
    add("--cases", type=Path, help="a file with one JSON case a line, to take the place of the generated models")
    add("--match", default="", help="only the models whose names match this regular expression")
    add("--seeds", type=int, default=3, help="generated models in each family")
    add("--method", default="auto", help="the method of ls.solve")
    add("--gap", type=float, default=1e-6, help="for us and for HiGHS")
    add("--threads", type=int, default=os.cpu_count(), help="cores for us and for the peers")
    add("--time-limit", type=float, default=60, help="our seconds for a model")
    add("--peer-limit", type=float, default=60, help="a peer's seconds; 0 leaves HiGHS out")
    add("--peer-multiple", type=float, default=math.inf, help="also stop a peer at this multiple of our time")
    add("--items", type=int, default=10_000, help="items in the suite 'many'")
    add("--chains", type=int, default=200, help="chains in the suite 'mixed'")
    add("--out", type=Path, default=Path("benchmark-results"), help="the folder for the results")
    return parser


def main() -> int:
    parser = _parser()
    options = vars(parser.parse_args())
    names, folder = options.pop("suites"), options.pop("out")
    bench = Bench(**options)
    for name in set(names) - set(SUITES):
        parser.error(f"there is no suite {name!r}; choose from {', '.join(SUITES)}")
    if bench.cases and not bench.cases.is_file():
        parser.error(f"there is no file {bench.cases}")
    chosen = names or list(SUITES)[: 1 if bench.cases else None]
    if (needing := {"one-stage", "many"}.intersection(chosen)) and not find_spec("stockpyl"):
        requirements = Path(__file__).with_name("requirements.txt")
        parser.error(f"stockpyl is needed for {' and '.join(sorted(needing))}; run pip install -r {requirements}")
    heading = (
        f"`run.py {shlex.join(sys.argv[1:])}` on {platform.platform(terse=True)}, {bench.threads} of {os.cpu_count()} "
        f"cores, Python {platform.python_version()}, lotsizing {version('lotsizing')}, HiGHS {version('highspy')}."
    )
    records = []
    for name in chosen:
        for row in SUITES[name](bench):
            record = report.record(name if names or not bench.cases else bench.cases.stem, row)
            records.append(record)
            if name != "mixed":  # Its rows come all at once.
                report.write(records, folder, heading)
            verdict = report.ratio_text(record["ratio"], record["at_least"]) or "no ratio"
            agreement = "" if record["costs_agree"] else ", COSTS DISAGREE"
            print(f"{row.case}: {row.ours.seconds:.3g} s, {verdict}{agreement}", flush=True)
    if not records:
        parser.error(f"no model's name matches {bench.match!r}")
    report.write(records, folder, heading)
    print(f"The results are in {folder}.")
    return 0 if all(record["costs_agree"] for record in records) else 1


if __name__ == "__main__":
    sys.exit(main())
