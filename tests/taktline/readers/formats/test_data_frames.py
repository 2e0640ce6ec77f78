from collections import namedtuple

import pandas as pd
import pytest

from taktline import InputError, from_rows
from tests.task_tables import HEADER, LINE, ROWS, shape

FRAME = pd.DataFrame(ROWS, columns=HEADER)


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *ROWS],
        [{k: v for k, v in zip(HEADER, row, strict=True) if v is not None} for row in ROWS],
        [namedtuple("Row", HEADER)(*row) for row in ROWS],
        FRAME,
        FRAME.set_index("task"),
        FRAME.convert_dtypes(),
        FRAME.to_dict("list"),
        FRAME.assign(predecessors=[[], ["A"], ["A"], ["B", "C"], ["D"]]),
        FRAME.assign(time=pd.to_timedelta(FRAME["time"], "s")),
        FRAME.astype({"time": "float32"}),
    ],
)
def test_rows_and_frames(rows):
    problem = from_rows(rows, name="kettle")
    assert (shape(problem), problem.line.name) == (LINE, "kettle")


def test_a_missing_value_turns_a_frames_ids_into_floats():
    frame = pd.DataFrame({"task": [1, 2], "TA": [4, 5], "predecessors": [None, 1]})
    assert shape(from_rows(frame, columns={"time": "TA"})) == {"1": (4, set()), "2": (5, {"1"})}


@pytest.mark.parametrize("rows", ["line.csv", 5, [], ["a", "b"], {"task": [1], "time": []}])
def test_anything_else_is_refused(rows):
    with pytest.raises(InputError):
        from_rows(rows)
