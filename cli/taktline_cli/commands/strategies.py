"""The `strategies` command."""

from taktline.reports.records import to_json
from taktline_cli.flags.declaration import Json
from taktline_cli.output.terminal import show_table


def strategies(as_json: Json = False) -> None:
    """List the strategies that --strategies takes."""
    from taktline_solvers.registry import STRATEGIES

    families = list(dict.fromkeys(name.partition(":")[0] for name in STRATEGIES))
    listed = sorted(
        STRATEGIES.values(),
        key=lambda each: (families.index(each.name.partition(":")[0]), ":" in each.name),
    )
    if as_json:
        for each in listed:
            print(to_json({"name": each.name, "exact": each.exact, "summary": each.summary}))
        return
    rows = [
        ("  " * (":" in each.name) + each.name, "yes" if each.exact else "", each.summary)
        for each in listed
    ]
    show_table(("strategy", "exact", "what it does"), rows)
