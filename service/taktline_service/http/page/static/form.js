// The question. Its values go to the server as typed, and the server says what is wrong with them.

import { balance } from "./actions.js";
import { button, byId, changeDetector, counted, fill, make, menu, redraw } from "./dom.js";
import { sentence } from "./messages.js";
import { commit, draw, state } from "./state.js";
import { save } from "./storage.js";

/** @typedef {import("./dom.js").Child} Child */

const GOALS = {
  cycle_time: "Cycle time",
  demand: "Demand",
  stations: "Stations",
  operators: "Operators",
};
const needsFields = changeDetector();
/** The draft that the controls show. @type {Form | null} */
let typed = null;
/** Kept while the table has an error, so that the form does not jump. @type {Offers | null} */
let offers = null;

export function setUpForm() {
  const form = byId("question");
  form.onsubmit = (event) => {
    event.preventDefault();
    balance();
  };
  form.oninput = ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    const unticked =
      target instanceof HTMLInputElement && target.type === "checkbox" && !target.checked;
    state.session.draft = { ...state.session.draft, [target.name]: unticked ? "" : target.value };
    // A choice may bring other fields with it; typing must not redraw the field being typed in.
    if (target.type === "text") typed = state.session.draft;
    save(state.session);
    draw();
  };
}

export function drawForm() {
  const { reading, session } = state;
  const { plan, draft } = session;
  offers = reading ? (reading.line?.offers ?? offers) : null;
  byId("question").hidden = !offers;
  if (!offers) return;
  if (needsFields(JSON.stringify(offers)) || draft !== typed) {
    redraw(byId("fields"), ...goal(offers), ...variants(offers), ...line(offers), ...more(offers));
    typed = draft;
  }
  const refusal = reading?.refusal ?? plan.refusal;
  const asked = JSON.stringify(draft) === JSON.stringify(plan.form);
  const guess = "The cycle time is only a guess. Give your own, and press Balance.";
  const hint = asked ? plan.guessed && guess : "Press Balance to apply the changes.";
  byId("question").classList.toggle("guessed", asked && plan.guessed);
  fill(
    byId("question-notes"),
    refusal && make("p", { className: "error", role: "alert" }, sentence(refusal.parts)),
    hint && !refusal && make("p", { className: "hint" }, hint),
    ...(reading?.remarks ?? []).map((remark) => make("p", {}, sentence(remark.parts))),
    plan.pins.length > 0 &&
      make(
        "p",
        {},
        `${counted(plan.pins.length, "task")} pinned. `,
        button("Unpin all", () => commit({ pins: [] }), { className: "link" }),
      ),
  );
  byId("balance").textContent = plan.pins.length ? "Balance the rest" : "Balance";
}

/** @param {Offers} offers */
function goal({ unit }) {
  const chosen = state.session.draft.goal ?? "cycle_time";
  const tabs = Object.entries(GOALS).map(([value, text]) => {
    const radio = { type: "radio", name: "goal", id: `goal-${value}`, value };
    return make("label", {}, make("input", { ...radio, checked: value === chosen }), text);
  });
  /** @type {Record<string, Child[]>} */
  const fields = {
    cycle_time: [field("cycle_time", "Cycle time", "", unit)],
    demand: [field("demand", "Pieces", ""), field("hours", "In working hours", "", "h")],
    stations: [field("stations", "Stations", "8, or 6-9")],
    operators: [field("operators", "Operators", "")],
  };
  return [
    make("fieldset", { className: "goals" }, make("legend", {}, "What is given?"), ...tabs),
    ...(fields[chosen] ?? []),
  ];
}

/** @param {Offers} offers */
function variants({ variants: names, unit }) {
  if (!names.length) return [];
  const kind = state.session.draft.variants ?? "";
  /** @type {Record<string, (name: string) => Child[]>} */
  const fields = {
    model: (name) => [
      field(`model:${name}`, `${name}: share`, "1"),
      field(`ceiling:${name}`, `${name}: limit`, "any", unit),
    ],
    team: (name) => [field(`team:${name}`, `${name} (0 if away)`, "1")],
    equipment: (name) => [field(`equipment:${name}`, `${name}: cost`, "")],
  };
  return [
    choice("variants", `The ${counted(names.length, "time column")} stand for`, [
      ["", "Choose…"],
      ["model", "Product models"],
      ["team", "Team members"],
      ["equipment", "Types of equipment"],
    ]),
    ...names.flatMap((name) => fields[kind]?.(name) ?? []),
  ];
}

/** @param {Offers} offers */
function line({ sides, variants: names }) {
  const { staffing, layout, variants: kind } = state.session.draft;
  /** @type {[string, string][]} */
  const twoSided = sides ? [["two-sided", "Two-sided"]] : [];
  const shape = choice("layout", "Line", [
    ["straight", "Straight"],
    ["u", "U-shaped"],
    ...twoSided,
  ]);
  const assigned = names.length > 0 && (kind === "team" || kind === "equipment");
  if (assigned || layout === "two-sided") return [shape];
  return [
    shape,
    choice("staffing", "Operators at a station", [
      ["", "One"],
      ["needed", "More only for long tasks"],
      ["parallel", "Several, on separate pieces"],
      ["crew", "Several, on the same piece"],
    ]),
    (staffing === "parallel" || staffing === "crew") && field("most_operators", "At most", "2"),
  ];
}

/** @param {Offers} offers */
function more({ machines, amounts, deviations, today }) {
  const { draft } = state.session;
  const smooth = { type: "checkbox", name: "smooth", id: "ask-smooth", checked: !!draft.smooth };
  const timed = draft.goal !== "stations" && draft.goal !== "operators";
  return [
    today &&
      choice("today", "Today's stations", [
        ["", "Any task may move"],
        ["few", "Move as few tasks as possible"],
        ["limit", "Limit the moves"],
      ]),
    today && draft.today === "limit" && field("max_moves", "Moves at most", ""),
    today && draft.today === "few" && timed && field("most_stations", "Stations", "as today"),
    machines && field("max_machines", "Machine types at a station", "any"),
    ...amounts.map((name) => field(`limit:${name}`, `${name} at a station`, "any")),
    deviations && field("confidence", "Chance to finish in time", "ignore", "%"),
    field("seconds", "Search for up to", "10", "s"),
    make("label", { className: "tick" }, make("input", smooth), "Even out the loads"),
  ];
}

/**
 * @param {string} name
 * @param {string} label
 * @param {string} placeholder
 */
function field(name, label, placeholder, unit = "") {
  const value = state.session.draft[name] ?? "";
  const input = make("input", { name, id: `ask-${name}`, value, placeholder, autocomplete: "off" });
  const parts = [make("span", {}, label), input, make("small", {}, unit)];
  return make("label", { className: "field" }, ...parts);
}

/**
 * @param {string} name
 * @param {string} label
 * @param {[string, string][]} choices
 */
function choice(name, label, choices) {
  const control = menu(choices, state.session.draft[name] ?? "", { name, id: `ask-${name}` });
  return make("label", { className: "choice" }, make("span", {}, label), control);
}
