// Shows the server's notes and errors. Words that name a setting are buttons that change it.

import { balance, reread } from "./actions.js";
import { button, make } from "./dom.js";

/** @param {Message} message */
export function plainText(message) {
  return message.parts.map((part) => part.text).join("");
}

/** @param {Part[]} parts */
export function sentence(parts) {
  const nodes = parts.map((part) =>
    part.hints || part.form || part.control
      ? button(part.text, () => apply(part), { className: "fix" })
      : part.text,
  );
  return make("span", { className: "sentence" }, ...nodes);
}

/** @param {Part} part */
function apply({ hints, form, control }) {
  if (hints) return reread(hints);
  if (form) return balance(form);
  const target = document.getElementById(control ?? "");
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView({ block: "center" });
  target?.focus();
}
