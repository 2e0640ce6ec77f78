"""Makes a sheet of rows in memory, or of a data frame."""

from collections.abc import Iterable, Mapping
from typing import Any

from taktline.errors import InputError
from taktline.readers.sheet import Sheet, to_cell


def rows_sheet(source: Any) -> Sheet:
    """Take dicts, named tuples, lists under a header, or a pandas, Polars or Arrow table."""
    rows = list(_records(source))
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if rows and all(isinstance(row, Mapping) for row in rows):
        titles = list({title: None for row in rows for title in row})
        rows = [titles, *([row.get(title) for title in titles] for row in rows)]
    if any(isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable) for row in rows):
        raise InputError("the rows must all be dicts, or all be lists with the header first")
    return Sheet([[to_cell(value) for value in row] for row in rows])


def _records(source: Any) -> Iterable[Any]:
    if hasattr(source, "itertuples"):
        frame = source.reset_index() if any(source.index.names) else source
        return [list(frame.columns), *frame.itertuples(index=False, name=None)]
    for method in ("to_dicts", "to_pylist"):
        if hasattr(source, method):
            return list(getattr(source, method)())
    if isinstance(source, Mapping) and all(isinstance(v, list | tuple) for v in source.values()):
        if len({len(values) for values in source.values()}) > 1:
            raise InputError("the columns are not all of one length")
        return [list(source), *zip(*source.values(), strict=True)]
    if isinstance(source, str | bytes | Mapping) or not isinstance(source, Iterable):
        raise InputError(f"expected rows or a data frame, not {type(source).__name__}")
    return source
