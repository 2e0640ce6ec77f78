// The ways to open a line: a dropped or chosen file, pasted cells, an example, the command's FILE.

import { open, reporting } from "./actions.js";
import { around, button, byId, fill, make } from "./dom.js";
import { fetchFile } from "./service.js";
import { draw, state } from "./state.js";
import { pasteAt } from "./table.js";

/** @type {{file: string, title: string, about: string, form: Form}[]} */
const EXAMPLES = [
  {
    file: "e-bike.csv",
    title: "E-bike",
    about: "The shortest cycle time on 13 stations",
    form: { goal: "stations", stations: "13" },
  },
  {
    file: "kettle.csv",
    title: "Kettle",
    about: "Today's line, with shop-floor rules",
    form: { goal: "demand", demand: "420", hours: "7.5" },
  },
  {
    file: "chairs.csv",
    title: "Office chairs",
    about: "Two models on one line",
    form: {
      goal: "cycle_time",
      cycle_time: "60",
      variants: "model",
      "model:basic": "70",
      "model:deluxe": "30",
    },
  },
  {
    file: "gearbox.csv",
    title: "Gearbox",
    about: "By hand or by robot, at the least cost",
    form: {
      goal: "cycle_time",
      cycle_time: "80",
      variants: "equipment",
      "equipment:manual": "40",
      "equipment:robot": "55",
    },
  },
  {
    file: "polo-shirt.csv",
    title: "Polo shirt",
    about: "Machine types and parallel operators",
    form: {
      goal: "operators",
      operators: "16",
      staffing: "parallel",
      most_operators: "3",
      max_machines: "2",
    },
  },
  {
    file: "pump-team.csv",
    title: "Pump",
    about: "A team whose members differ",
    form: { goal: "stations", stations: "5", variants: "team" },
  },
  {
    file: "van-cab.csv",
    title: "Van cab",
    about: "A two-sided line",
    form: { goal: "cycle_time", cycle_time: "150", layout: "two-sided" },
  },
];

export function setUpStart() {
  const chooser = /** @type {HTMLInputElement} */ (byId("file"));
  byId("choose").onclick = byId("open").onclick = () => chooser.click();
  chooser.onchange = async () => {
    await openFile(chooser.files?.[0]);
    chooser.value = "";
  };

  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  };
  document.ondragleave = () => document.body.classList.remove("dropping");
  document.ondrop = (event) => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    openFile(event.dataTransfer.files[0]);
  };

  document.addEventListener("paste", (event) => {
    // A spreadsheet copies a picture of the cells as well as their text.
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const cell = around(document.activeElement, "#grid td");
    if (around(event.target, "input") && !(cell && /[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    if (cell) pasteAt(cell, text);
    else if (text.trim().includes("\n")) open({ name: "Pasted cells", content: new Blob([text]) });
    else if (!text) openFile(event.clipboardData?.files[0]);
    else fail("paste the whole table, with its header and a row for each task");
  });

  const cards = EXAMPLES.map(({ file, title, about, form }) => {
    const load = () => reporting(async () => open(await fetchFile("example", { file }), form));
    return fill(button("", load), make("b", {}, title), make("span", {}, about));
  });
  fill(byId("examples"), ...cards);
}

/** `taktline app FILE` opens the page at #open. A reload must not open the file again. */
export async function openGivenFile() {
  if (location.hash !== "#open") return;
  await reporting(async () => open(await fetchFile("opened", {})));
  history.replaceState(null, "", location.pathname);
}

/** @param {File | undefined} file */
async function openFile(file) {
  if (!file) return;
  // A copy, because a browser can no longer read a file once it has been saved again.
  const bytes = await file.arrayBuffer().catch(() => null);
  if (bytes) open({ name: file.name, content: new Blob([bytes]) });
  else fail(`${file.name} cannot be opened; it may be a folder`);
}

/** @param {string} cause */
function fail(cause) {
  state.failure = cause;
  draw();
}
