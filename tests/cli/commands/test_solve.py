import json
from pathlib import Path

import pytest

from tests.cli.running import EXAMPLES, records
from tests.task_tables import CSV

BIKE, KETTLE, GEARBOX, CHAIRS = (
    EXAMPLES / f"{name}.csv" for name in ("e-bike", "kettle", "gearbox", "chairs")
)
ALB = "<cycle time>\n7\n<task times>\n1 4\n2 3\n3 7\n<precedence relations>\n1,2\n<end>"


@pytest.fixture
def line(run):
    Path("line.csv").write_text(CSV)
    return "line.csv"


@pytest.fixture
def final(run):
    def final(*parts):
        done = run("solve", *parts, "--json")
        assert done.returncode == 0, done.stderr
        return records(done.stdout)[-1]

    return final


def test_piped_output_is_plain_text(run, line):
    done = run("solve line.csv --cycle-time 8.5")
    assert done.stderr == (
        "Read line.csv: columns task, time, predecessors; 5 tasks, 5 arcs, total time 14.75\n"
    )
    assert done.stdout.partition("\n\n")[2] == (
        "station  load  idle  tasks\n"
        "      1   8.5     0  A, B\n"
        "      2  6.25  2.25  C, D, E\n\n"
        "Stations 2, cycle time 8.5, efficiency 86.8%, idle time 2.25, smoothness index 2.25\n"
        "Proven best: 2 stations. No balance within these limits does better.\n"
    )


def test_json_is_one_update_a_line_and_the_examples_first_balance_is_not_its_best(run):
    updates = records(run("solve", BIKE, "--stations 13 --deadline 60 --json").stdout)
    first, *_, last = updates
    assert [update["sequence"] for update in updates] == list(range(1, len(updates) + 1))
    assert [update["final"] for update in updates] == [False] * (len(updates) - 1) + [True]
    # 2684 s of work on 13 stations needs 207 s.
    assert (
        first["objective"] > last["objective"] == last["lower_bound"] == last["cycle_time"] == 207
    )
    assert (last["outcome"], last["improved"]) == ("optimal", "objective")
    assert {"elapsed", "strategy"} < set(last)
    assert set(last["stations"][0]) >= {"tasks", "back_tasks", "equipment", "load"}


def test_flags_replace_the_files_limits(final):
    Path("a.alb").write_text(ALB)
    assert final("a.alb")["objective"] == 2
    assert final("a.alb --cycle-time 14")["objective"] == 1
    assert final("a.alb --stations 1")["objective"] == 14


def test_every_flag_is_a_variable_and_the_flag_wins(final, line, monkeypatch):
    monkeypatch.setenv("TAKTLINE_CYCLE_TIME", "20")
    assert final(line)["cycle_time"] == 20
    assert final(line, "--cycle-time 9")["cycle_time"] == 9


@pytest.mark.parametrize(
    ("flags", "cycle_time"),
    [
        ("--demand 420 --available 7.5h", 64.285714),
        ("--demand 420 --available 7:30", 64.285714),
        ("--demand 3 --available 50 --unit min", 16.666666),  # down, to meet the demand
        ("--demand 60 --available 7h30min --unit min", 7.5),
        ("--cycle-time 1:30", 90),
        ("--cycle-time 8,5", 8.5),
    ],
)
def test_cycle_times(final, line, flags, cycle_time):
    assert final(line, flags)["cycle_time"] == cycle_time


def test_an_assumed_unit_is_pointed_out(run, line):
    assert "taken as seconds" in run("solve line.csv --demand 420 --available 7.5h").stderr
    assert (
        "450 is taken in min" in run("solve line.csv --demand 9 --available 450 --unit min").stderr
    )


def test_a_share_is_not_mixed_with_percentages(run):
    Path("mix.csv").write_text("task,time:a,time:b,predecessors\nx,3,4,\n")
    done = run("solve mix.csv --cycle-time 9 --model a=70 --model b=30%")
    assert "the share of a needs a %" in done.stderr


def test_a_conflict_is_told_in_the_file_s_unit_and_spelling(run):
    Path("c.csv").write_text("task,time (s),predecessors,together\na,40,,x\nb,34,a,x\n")
    done = run("solve c.csv --cycle-time 60")
    assert "a and b share a station: 74 s against a cycle time of 60 s" in done.stdout


def test_a_u_line(run, final):
    # On a straight line, 6 lies between two 3s that would together fill a station.
    Path("u.csv").write_text("task,time,predecessors\na,3,\nb,6,a\nc,3,b\n")
    assert final("u.csv --cycle-time 6")["objective"] == 3
    first, _ = final("u.csv --cycle-time 6 --layout u")["stations"]
    assert (first["tasks"], first["back_tasks"]) == (["a"], ["c"])
    assert "front  back" in run("solve u.csv --cycle-time 6 --layout U").stdout


def test_a_range_of_stations(run, final, line):
    result = final(line, "--stations 2-4")
    points = [(p["stations"], p["cycle_time"], p["proven"]) for p in result["trade_off"]]
    assert points == [(2, 8.5, True), (3, 5.75, True), (4, 5, True)]
    assert result["objective"] == 17
    assert "86.8%  yes     best" in run("solve line.csv --stations 2-4").stdout


def test_equipment(run, final):
    flags = "--cycle-time 80 --equipment manual=40 --equipment Robot=55"
    result = final(GEARBOX, flags)
    costs = [{"manual": 40, "robot": 55}[station["equipment"]] for station in result["stations"]]
    assert result["objective"] == result["cost"] == sum(costs)
    assert "  robot  " in run("solve", GEARBOX, flags).stdout


def test_mixed_models(run, final):
    flags = "--cycle-time 60 --model basic=70% --model deluxe=0.3:85"
    for station in final(CHAIRS, flags)["stations"]:
        basic, deluxe = station["model_loads"].values()
        assert station["load"] == pytest.approx(0.7 * basic + 0.3 * deluxe)
        assert deluxe <= 85
    assert "basic  deluxe" in run("solve", CHAIRS, flags).stdout


def test_rebalancing(run, final):
    Path("r.csv").write_text("task,name,time,station\na,,4,1\nb,Glue,1,1\nc,,3,2\n")
    flags = "r.csv --cycle-time 4 --stations 2 --minimize moves"
    assert final(flags)["moves"] == [{"task": "b", "from_station": 1, "to_station": 2}]
    assert "   1   2  b Glue" in run("solve", flags).stdout
    assert [final(f"r.csv --stations 2 --max-moves {k}")["objective"] for k in (0, 1)] == [5, 4]


def test_smoothing_says_what_improved(run):
    Path("s.csv").write_text("task,time\n" + "".join(f"t{n},1\n" for n in range(8)))
    output = run("solve s.csv --cycle-time 7 --smooth").stdout
    assert "smoothness 4.24, by" in output  # loads of 4 and 4, each 3 short


def test_outputs_serve_as_a_start(run, final):
    names = [f"out.{suffix}" for suffix in ("html", "xlsx", "csv", "json", "svg")]
    best = final(BIKE, "--cycle-time 270 --deadline 60", *(f"--out {name}" for name in names))
    assert json.loads(Path("out.json").read_text()) == best
    for name in names:
        first = records(run("solve", BIKE, "--cycle-time 270 --json --start", name).stdout)[0]
        assert first["objective"] == 10


@pytest.mark.parametrize("name", ["line.csv", "./line.csv", "link.csv", "twin.csv"])
def test_an_output_never_overwrites_the_input(run, line, name):
    Path("link.csv").symlink_to(line)
    Path("twin.csv").hardlink_to(line)
    done = run("solve line.csv --stations 2 --out", name)
    assert (done.returncode, Path(line).read_text()) == (2, CSV)
    assert "would overwrite the input" in done.stderr


def test_an_infeasible_line(run, line):
    done = run("solve line.csv --cycle-time 4.5 --out a.html --out a.csv")
    assert done.returncode == 3
    assert "No balance exists. The cause: task A" in done.stdout
    assert (Path("a.html").exists(), Path("a.csv").exists()) == (True, False)


def test_no_balance_by_the_deadline(run):
    # Only a search shows that four tasks that must all be apart do not fit three stations.
    Path("n.csv").write_text("task,time,apart\na,1,p;q;r\nb,1,p;s;t\nc,1,q;s;u\nd,1,r;t;u\n")
    done = run("solve n.csv --stations 3 --deadline 0.000001")
    assert (done.returncode, done.stdout.splitlines()[-1][:16]) == (4, "No balance found")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "give a cycle time or a number of stations (see --cycle-time"),
        ("--cycle-time 9 --stations 2", "not both"),
        ("--cycle-time soon", "--cycle-time takes a time"),
        ("--cycle-time 1,250", "write 1250 or 1.250"),
        ("--cycle-time 0", "at least 0.000001"),
        ("--stations 9-5", "range of stations"),
        ("--stations many", "--stations takes"),
        ("--demand 1.200 --available 7.5h", "write 1200 or 1.2000"),
        ("--demand 420 --available 27.000", "write 27000 or 27.0000"),
        ("--demand 420", "go together"),
        ("--demand 0 --available 1h", "above 0"),
        ("--demand 1 --available 1h --cycle-time 9", "not both"),
        ("--stations 2 --layout o", "straight, u"),
        ("--stations 2 --minimize fuss", "must be one of"),
        ("--stations 2 --max-moves 1", "the column `station`"),
        ("--stations 2 --deadline 0", "above 0"),
        ("--stations 2 --gap much", "--gap takes"),
        ("--stations 2 --lanes 0", "at least 1 lane"),
        ("--stations 2 --strategies baem", "did you mean beam"),
        ("--stations 2 --column time", "ROLE=HEADER"),
        ("--stations 2 --unit weeks", "the unit must be"),
        ("--stations 2 --start none.csv", "none.csv: cannot be read"),
        ("--stations 2 --out a.pdf", "must end in"),
        ("--stations 2 --out nowhere/a.csv", "no folder nowhere"),
        ("--stations 2 --embedded --server 127.0.0.1:1", "not both"),
        ("--cycle-time 9 --equipment robot=5", "no column time:robot"),
    ],
)
def test_bad_input(run, line, flags, message):
    done = run("solve", line, flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines()[-1].startswith("error: ")
    assert message in done.stderr


def test_times_by_name_need_costs_or_shares(run):
    done = run("solve", GEARBOX, "--cycle-time 80 --equipment manual=1")
    assert done.returncode == 2
    assert 'pass --equipment "robot=COST"' in done.stderr


@pytest.mark.parametrize("gap", ["0,5", "50,0%"])
def test_a_gap_may_have_a_decimal_comma(final, gap):
    assert final(BIKE, "--stations 13 --gap", gap)["stop_reason"] == "gap_reached"
