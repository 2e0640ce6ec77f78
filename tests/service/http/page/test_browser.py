"""The whole path in Chromium, from a dropped file to a downloaded report."""

import re
import signal
import subprocess

import psutil
import pytest
from playwright.sync_api import expect

import taktline
from benchmarks.browser import Planner, chromium
from benchmarks.cluster import wait_for
from benchmarks.web import write_workbook
from taktline import Balance, Client, JobState, evaluate
from taktline_cli.embedded.processes import taktline_command
from tests.stacks import ENDLESS, ROOT, is_gone, tool

expect.set_options(timeout=30_000)

MARKUP = "<img src=x onerror=alert(1)>"
# At a cycle time of 10 the only balance with two stations is a b | c d.
TABLE = f"task,name,time (s),predecessors\na,{MARKUP},6,\nb,Fit,4,a\nc,Test,7,b\nd,Pack,3,c\n"
PASTE = """text => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const event = new ClipboardEvent("paste", { clipboardData, bubbles: true });
  document.activeElement.dispatchEvent(event);
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium(tool("chromium")) as browser:
        yield browser


@pytest.fixture
def planner(browser, web):
    url = f"http://{web.front_end.http}/"
    planner, requested = Planner(browser, url), []
    planner.page.on("request", lambda request: requested.append(request.url))
    planner.idle()
    yield planner
    planner.context.close()
    assert not planner.faults
    assert all(each.removeprefix("blob:").startswith(url) for each in requested)


def shows(planner, verdict, stations=None):
    expect(planner.page.locator("#verdict")).to_contain_text(verdict)
    planner.idle()
    assert stations is None or planner.stations() == [list(tasks) for tasks in stations.split()]


def downloaded(planner, button, folder):
    with planner.page.expect_download() as download:
        planner.page.click(button)
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_from_a_dropped_file_to_a_report(planner, tmp_path):
    page, path = planner.page, tmp_path / "line.csv"
    path.write_text(TABLE)
    planner.drop(path)
    expect(page.locator("#guess")).to_be_visible()
    planner.ask(goal="demand", demand="2700", hours="7.5")
    expect(page.locator("#asked")).to_contain_text("cycle time of 10 s")
    shows(planner, "Proven best: 2 stations", "ab cd")
    assert MARKUP in planner.task("a").inner_text()
    assert not page.locator("main img").count()
    page.click("#keep")

    planner.drag("a", 2)
    shows(planner, "breaks 2 rules", "b cda")
    expect(page.locator("#violations")).to_contain_text("before its predecessor a")
    expect(page.locator("#chart .foot").nth(1)).to_contain_text("16 · 160%")
    assert "breaks 2 rules" in downloaded(planner, "#report", tmp_path).read_text()
    page.keyboard.press("Control+z")
    shows(planner, "Proven best", "ab cd")

    planner.task("c").click()
    for key in ("ArrowUp", "Shift+ArrowRight", "p"):
        page.keyboard.press(key)
    shows(planner, "is valid", "ab c d")
    page.click("#balance")
    shows(planner, "3 stations, with 1 task pinned")
    assert "d" in planner.stations()[2]
    expect(page.locator("#compared tr").first).to_have_text("Stations23")

    before = planner.stations()
    page.reload()
    shows(planner, "3 stations, with 1 task pinned")
    expect(planner.task("d")).to_have_class(re.compile("pinned"))
    saved = taktline.read_balance(downloaded(planner, "#workbook", tmp_path), taktline.read(path))
    assert saved == Balance(before)
    page.click("#restore")
    shows(planner, "Proven best: 2 stations.", "ab cd")


def test_pasted_cells_are_mended_and_edited(planner):
    page = planner.page
    page.evaluate(PASTE, "Step\tRed\tBlue\na\t6\t1\nb\tfour\t1\nc\t7\t1\nd\t3\t1\n")
    expect(page.locator("#read .error")).to_be_visible()
    page.select_option("#role-1", "time")
    expect(page.locator("#cell-2-1")).to_have_class(re.compile("wrong"))
    page.click("#cell-2-1")
    page.keyboard.type("4\n")
    page.locator("#read").get_by_role("button", name="Each row follows the row above").click()
    expect(page.locator("#summary")).to_have_text("4 tasks, 3 arcs, total time 20.")
    planner.ask(cycle_time="10")
    shows(planner, "Proven best: 2 stations", "ab cd")

    page.locator("#cell-1-1").focus()
    page.evaluate(PASTE, "7\r\n5\r\n")
    shows(planner, "breaks 1 rule", "ab cd")
    page.reload()
    expect(page.locator("#summary")).to_contain_text("total time 22")
    page.click("#undo")
    shows(planner, "Proven best: 2 stations")

    planner.ask(cycle_time="soon")
    expect(page.locator("#question .error")).to_contain_text("The cycle time takes a time")
    planner.ask(cycle_time="10", seconds="1000000")
    expect(page.locator("#question .error")).to_contain_text("max-deadline")
    shows(planner, "is valid", "ab cd")
    planner.ask(cycle_time="5", seconds="")
    shows(planner, "No balance exists")
    page.locator("#verdict button").click()
    shows(planner, re.compile(r"Proven best: \d operators"))
    expect(page.locator("#chart .staff").first).to_have_text("2 operators")


def test_a_job_on_a_shared_service_outlasts_an_outage_and_a_reload(browser, cluster, tmp_path):
    keys, key = tmp_path / "keys", "key-of-the-planner"
    keys.write_text(f"planner:{key}\n")
    cluster.valkey()
    front_end = cluster.front_end("--http", "127.0.0.1:0", "--api-keys-file", str(keys)).ready()
    planner = Planner(browser, f"http://{front_end.http}/")
    page = planner.page
    planner.idle()
    planner.drop(write_workbook(ENDLESS, tmp_path / "endless.xlsx"))
    page.fill("#key", "wrong")
    page.keyboard.press("Enter")
    expect(page.locator("#key-wrong")).to_be_visible()
    page.fill("#key", key)
    page.keyboard.press("Enter")
    expect(page.locator("#best")).to_contain_text("stations")

    planner.ask(cycle_time="1000", seconds="600")
    expect(page.locator("#asked")).to_contain_text("cycle time of 1000")
    first = page.inner_text("#best")
    front_end.kill()
    expect(page.locator("#offline")).to_be_visible()
    front_end.start()
    expect(page.locator("#offline")).to_be_hidden()
    page.reload()
    expect(page.locator("#best")).to_have_text(first)
    cluster.worker()
    expect(page.locator("#best")).not_to_have_text(first)
    page.click("#stop")
    shows(planner, "Best found, not proven")

    with Client(front_end.address, api_key=key) as client:
        asked, guessed = client.list()
        assert asked.state is guessed.state is JobState.FINISHED
        best = client.get(asked.id).latest.balance
    assert Balance(planner.stations()) == best
    assert evaluate(ENDLESS, best).valid
    assert not planner.faults
    planner.context.close()


def test_every_example_is_balanced(planner):
    page = planner.page
    for number in range(page.locator("#examples button").count()):
        page.locator("#examples button").nth(number).click()
        expect(page.locator("#chart .task:visible").first).to_be_visible()
        page.dispatch_event("#stop", "click")
        shows(planner, re.compile("Proven best|Best found"))
        page.click("#undo")


def test_the_app_command_opens_its_file_and_leaves_nothing_running(browser, tmp_path, monkeypatch):
    opener, opened = tmp_path / "browser", tmp_path / "url"
    opener.write_text(f'#!/bin/sh\necho "$1" > {opened}\n')
    opener.chmod(0o700)
    monkeypatch.setenv("BROWSER", str(opener))
    command = taktline_command("app", str(ROOT / "examples" / "kettle.csv"), "--port", "0")
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as app:
        try:
            url = wait_for(lambda: opened.exists() and opened.read_text().strip(), "the browser")
            assert url.startswith("http://127.0.0.1:")
            planner = Planner(browser, url)
            shows(planner, "Proven best")
            planner.page.click("#compare-today")
            expect(planner.page.locator("#kept-label")).to_have_text("Today")
            family = psutil.Process(app.pid).children(recursive=True)
        finally:
            app.send_signal(signal.SIGINT)
        assert (app.wait(60), app.stderr.read().count("\n")) == (0, 1)
    planner.context.close()
    wait_for(lambda: all(map(is_gone, family)), "the end of its processes")
