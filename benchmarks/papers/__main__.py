"""Print the papers' tables in Markdown, with each published figure in brackets after ours."""

import argparse

from benchmarks.papers import bukchin_raviv, marval, pastor_ferrer, scholl_voss
from benchmarks.papers.table import Effort
from benchmarks.suites import DATA

_COUNTED = {
    "marval-1": marval.table_1,
    "pastor-ferrer-1-3": pastor_ferrer.tables_1_to_3,
    "scholl-voss-3": scholl_voss.table_3,
    "scholl-voss-4": scholl_voss.table_4,
    "scholl-voss-5": scholl_voss.table_5,
    "scholl-voss-7": scholl_voss.table_7,
    "scholl-voss-8": scholl_voss.table_8,
}
_TIMED = {
    "marval-1-program": marval.table_1_program,
    "pastor-ferrer-6": pastor_ferrer.table_6,
    "bukchin-raviv-1": bukchin_raviv.table_1,
    "bukchin-raviv-3": bukchin_raviv.table_3,
}


def main() -> None:
    """Run the tables named on the command line."""
    tables = {**_COUNTED, **_TIMED}
    groups = {"counted": [*_COUNTED], "timed": [*_TIMED], **{name: [name] for name in tables}}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers", description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(groups)}; by default all")
    parser.add_argument("--seconds", type=float, default=1.5, help="for each line of a timed table")
    parser.add_argument("--scale", type=float, default=1, help="factor on a timed table's sample")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.tables if name not in groups]:
        parser.error(f"there is no table {unknown[0]}; choose from {', '.join(groups)}")
    if not (arguments.seconds > 0 and 0 < arguments.scale < float("inf")):
        parser.error("--seconds and --scale must be above 0")
    if not DATA.is_dir():
        parser.error(f"the benchmark data is not in {DATA}; set TAKTLINE_BENCHMARKS")
    for group in arguments.tables or ("counted", "timed"):
        for name in groups[group]:
            print(tables[name](Effort(arguments.seconds, arguments.scale)), flush=True)


if __name__ == "__main__":
    main()
