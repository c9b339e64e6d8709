// Finds images on the review page: by words, by kind, and with the least certain names first.

/** @typedef {{card: HTMLElement, field: HTMLInputElement}} Row */
/** @typedef {Record<string, Row[]>} Kinds The rows of each kind, by the words for it. */

/** @type {(selector: string) => any} */
const find = (selector) => document.querySelector(selector);
const [search, kind, order, tally] = ["#search", "#kind", "#order", "#tally"].map(find);
/** The kinds that call for a look before Apply. */
const TALLIED = ["skipped", "clashing", "to correct"];

/** @param {Row[]} rows @param {(row: Row | undefined) => void} visit */
export function createFinder(rows, visit) {
  /** @type {Kinds} */
  let kinds = {};
  const shown = () => [...find("main").children].filter((card) => !card.hidden);
  const visitFirst = () => visit(rows.find((row) => row.card === shown()[0]));

  // It runs only when the filter changes. Otherwise a row would vanish under the hands of whoever corrects it.
  function filter() {
    const words = search.value.toLowerCase().split(/\s+/);
    const ofKind = new Set(kinds[kind.value] ?? rows);
    for (const row of rows) {
      const parts = [...row.card.querySelectorAll(".old, blockquote, input[type=text]")];
      const text = parts.map((part) => /** @type {any} */ (part).value ?? part.textContent).join(" ").toLowerCase();
      row.card.hidden = !ofKind.has(row) || !words.every((/** @type {string} */ word) => text.includes(word));
    }
    find("#nothing").hidden = shown().length > 0;
    scrollTo(0, 0);
  }

  /** Shows all rows of one kind, or with "" every row. @param {string} name */
  function show(name) {
    [search.value, kind.value] = ["", name];
    filter();
  }

  /** @param {Kinds} now */
  function count(now) {
    kinds = now;
    const chosen = kind.value;
    const label = (/** @type {string} */ name) => `${kinds[name].length} ${name}`;
    const offered = Object.keys(kinds).filter((name) => kinds[name].length > 0 || name === chosen);
    kind.replaceChildren(new Option(`All ${rows.length}`, ""), ...offered.map((name) => new Option(label(name), name)));
    kind.value = chosen;
    const button = (/** @type {string} */ name) =>
      Object.assign(document.createElement("button"), { textContent: label(name), onclick: () => (show(name), visitFirst()) });
    const buttons = TALLIED.filter((name) => kinds[name].length > 0).map(button);
    // A screen reader announces every change of the tally.
    if (buttons.map((one) => one.textContent).join("") !== tally.textContent) tally.replaceChildren(...buttons);
  }

  search.oninput = kind.onchange = filter;
  search.onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key === "Enter" && !event.ctrlKey && !event.metaKey && !isComposing(event) && shown().length > 0) visitFirst();
  };
  order.onclick = () => {
    const isByCertainty = order.ariaPressed !== "true";
    order.ariaPressed = String(isByCertainty);
    const certainty = (/** @type {Row} */ row) => (isByCertainty ? Number(row.card.dataset.certainty) : 0);
    find("main").append(...[...rows].sort((one, other) => certainty(one) - certainty(other)).map((row) => row.card));
    scrollTo(0, 0);
    if (shown().length > 0) visitFirst();
  };
  return { count, show };
}

/** Safari sends the Enter that confirms a composed word after `isComposing` has ended, with the code 229. @param {KeyboardEvent} event */
export const isComposing = (event) => event.isComposing || event.keyCode === 229;
