"""The report, measured in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import taktline
from benchmarks.generate import random_line
from taktline import Line, Options, Problem, ProductModel, Report, Task
from taktline_solvers import solve
from tests.staffed_lines import CASES, result_of

EXAMPLE = Path(__file__).parents[3] / "examples" / "e-bike.csv"
ATTACK = "<img src=x onerror=alert(1)></svg><script>alert(1)</script>"

# The report forbids scripts, so a page around it does the measuring.
PROBE = """<body><script>
function overlap(a, b) {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
      && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
}
function measure(page) {
  const all = selector => [...page.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  const limit = block => box(block.closest("svg").querySelector("[stroke-dasharray]")).top;
  const nodes = all("#graph svg").map(band => [...band.querySelectorAll("rect")].map(box));
  return {
    sections: all("section").map(section => section.id),
    text: page.body.innerText,
    blocks: all("#yamazumi g > rect").length,
    aboveLimit: all("#yamazumi g > rect").filter(b => box(b).top < limit(b) - 1.5).length,
    nodes: nodes.flat().length,
    overlaps: nodes.flatMap(
      band => band.filter((a, n) => band.slice(0, n).some(b => overlap(a, b)))).length,
    spills: all("#yamazumi g > text, #u g > text").filter(
      text => box(text).right > box(text.parentNode.querySelector("rect")).right + 3).length,
    cropped: all("svg text").filter(text => !overlap(box(text), box(text.closest("svg")))).length,
    smallest: Math.min(...all("svg text").map(
      text => text.getAttribute("font-size") * text.getScreenCTM().a)),
    sideways: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    outside: all("script, img, link, iframe, [src], [href]").length,
  };
}
onload = () => document.body.append(Object.assign(document.createElement("pre"), {
  textContent: JSON.stringify(Array.from(window, frame => measure(frame.document)))}));
</script>"""


def problems():
    bike = taktline.read(EXAMPLE)
    ten = [Task(f"{ATTACK}{n}", 3 + n, [f"{ATTACK}{n // 2}"] * (n > 0), ATTACK) for n in range(10)]
    mixed = [Task(t.id, None, t.predecessors, t.name, {"a": t.time, "b": 30}) for t in bike.line]
    today = {task.id: 1 + n // 6 for n, task in enumerate(bike.line.tasks[1:])}
    return {
        "ten": Problem(Line(ten, ATTACK), cycle_time=20),
        "sixty": bike.replace(stations=13),
        "thousand": random_line(1000, 1),
        "u": bike.replace(cycle_time=300, layout="u"),
        "trade-off": bike.replace(min_stations=5, stations=9),
        "moves": bike.replace(cycle_time=300, current=today),
        "models": Problem(mixed, cycle_time=300, models=[ProductModel(n, 1, 400) for n in "ab"]),
    }


@pytest.fixture(scope="module")
def chromium():
    if not (found := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not installed")
    return [found, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]


def test_reports_in_a_browser(chromium, tmp_path):
    cases = problems()
    for name, problem in cases.items():
        history = []
        result = solve(problem, Options(deadline=0.3), on_update=history.append)
        Report(problem, result, history=history, unit="s").write(tmp_path / f"{name}.html")
    for name, (problem, balance) in CASES.items():
        Report(problem, result_of(problem, balance)).write(tmp_path / f"{name}.html")
        cases[name] = problem
    frames = "".join(f'<iframe width=1240 src="{name}.html"></iframe>' for name in cases)
    (tmp_path / "probe.html").write_text(PROBE + frames)
    browser = [
        *chromium,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--allow-file-access-from-files",
    ]
    dump = subprocess.check_output([*browser, "--dump-dom", (tmp_path / "probe.html").as_uri()])
    found = json.loads(html.unescape(re.search(r"<pre>(.*)</pre>", dump.decode(), re.DOTALL)[1]))
    pages = dict(zip(cases, found, strict=True))

    for name, page in pages.items():
        assert page["blocks"] == page["nodes"] == len(cases[name].line), name
        faults = ("aboveLimit", "overlaps", "spills", "cropped", "sideways", "outside")
        assert not {fault: page[fault] for fault in faults if page[fault]}, name
        assert page["smallest"] >= 8, name
        assert {"yamazumi", "graph", "stations"} <= set(page["sections"]), name
    for name in ("u", "trade-off", "moves", "models"):
        assert [each for each in pages if name in pages[each]["sections"]] == [name]
    assert [each for each in pages if "timelines" in pages[each]["sections"]] == [
        "two-sided",
        "crew",
    ]
    assert {"machines", "categories"} <= set(pages["parallel"]["sections"])
    assert "progress" in pages["sixty"]["sections"]
    assert ATTACK in pages["ten"]["text"]
    assert (tmp_path / "thousand.html").stat().st_size < 5_000_000

    pdf = tmp_path / "sixty.pdf"
    subprocess.check_output([*browser, f"--print-to-pdf={pdf}", (tmp_path / "sixty.html").as_uri()])
    assert 1 <= len(re.findall(rb"/Type /Page\b", pdf.read_bytes())) <= 3
