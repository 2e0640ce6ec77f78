// Builds elements. Text always goes in as text nodes, so no name is ever taken for markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Properties} [properties]
 * @param {Child[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  return fill(element, ...children);
}

/**
 * Replaces an element's children.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.filter((child) => child !== false && child != null));
  return parent;
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element ${id}`);
  return found;
}

/**
 * The nearest element around an event's target that matches.
 * @param {EventTarget | null} target
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export function around(target, selector) {
  return target instanceof Element ? target.closest(selector) : null;
}

/**
 * @param {string} text
 * @param {() => void} onclick
 * @param {Properties} [properties]
 */
export function button(text, onclick, properties = {}) {
  return make("button", { type: "button", onclick, ...properties }, text);
}

/**
 * @param {[string, string][]} choices Values and their labels.
 * @param {string} chosen
 * @param {Properties} [properties]
 */
export function menu(choices, chosen, properties = {}) {
  const options = choices.map(([value, text]) => new Option(text, value, false, value === chosen));
  return make("select", properties, ...options);
}

/**
 * Redraws a part of the page, and gives the focus back to the control with the same id.
 * @param {HTMLElement} part
 * @param {Child[]} children
 */
export function redraw(part, ...children) {
  const focused = part.contains(document.activeElement) && document.activeElement?.id;
  fill(part, ...children);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/**
 * Makes a test of whether any of its arguments is another object than at the last call.
 * @returns {(...values: unknown[]) => boolean}
 */
export function changeDetector() {
  /** @type {unknown[] | null} */
  let before = null;
  return (...values) => {
    const changed = !before || values.some((value, index) => value !== before?.[index]);
    before = values;
    return changed;
  };
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
