"""The planner's page in Chromium, driven as a person would."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

_DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  const opened = new Promise((resolve) => {
    new MutationObserver(resolve).observe(document.body, { attributeFilter: ["aria-busy"] });
  });
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  return opened.then(() => null);
}"""


@contextmanager
def chromium(program: str) -> Iterator[Browser]:
    """An installed Chromium, without a window."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--no-proxy-server"])


class Planner:
    """One tab, at the size of a laptop's browser window."""

    def __init__(self, browser: Browser, url: str) -> None:
        self.context = browser.new_context(viewport={"width": 1366, "height": 700})
        self.context.set_default_timeout(60_000)
        self.page: Page = self.context.new_page()
        self.faults: list[str] = []
        """Uncaught errors, and breaches of the content security policy."""
        self.page.on("pageerror", lambda error: self.faults.append(str(error.stack)))
        self.page.on(
            "console", lambda line: self.faults.extend([line.text] * ("Policy" in line.text))
        )
        self.page.goto(url)

    def idle(self) -> None:
        """Wait until no request and no job is under way."""
        self.page.wait_for_selector("body[aria-busy=false]", state="attached")

    def drop(self, path: Path) -> None:
        """Drop a file on the page, and wait until the page has taken it."""
        self.page.evaluate(_DROP, [path.name, list(path.read_bytes())])

    def ask(self, **fields: str) -> None:
        """Fill in the question, and press Balance."""
        for name, value in fields.items():
            control = self.page.locator(f'[id="ask-{name}"]')
            if name == "goal":
                self.page.check(f"#goal-{value}")
            elif control.evaluate("control => control.tagName") == "SELECT":
                control.select_option(value)
            else:
                control.fill(value)
        self.page.click("#balance")

    def task(self, task: str) -> Locator:
        """A task's block in the chart."""
        return self.page.locator(f'[id="task:{task}"]')

    def stations(self) -> list[list[str]]:
        """The tasks that the chart shows at each station."""
        found: list[list[str]] = self.page.locator("#chart .station").evaluate_all(
            "all => all.map(each => [...each.querySelectorAll('.task')].map(t => t.dataset.task))"
        )
        return found

    def drag(self, task: str, station: int, lane: int = 1) -> None:
        """Drag a task with the mouse. The station after the last is a new one."""
        column = f'#chart [data-station="{station}"]'
        self.task(task).hover()
        self.page.mouse.down()
        self.page.locator(f'{column} [data-lane="{lane}"], {column}.new').hover(force=True)
        self.page.mouse.up()
