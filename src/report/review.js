// The review page. The program says what a typed name comes to; clashes are found here.
import { post, save, stay } from "./connection.js";
import { createFinder, isComposing } from "./finder.js";

/** @type {(selector: string, within?: ParentNode) => any} */
const find = (selector, within = document) => within.querySelector(selector);
const isApple = /Mac|iPhone|iPad/.test(navigator.platform);

const taken = new Set(JSON.parse(document.body.dataset.taken ?? "[]").map((/** @type {string} */ path) => path.toLowerCase()));
const [apply, dialog] = ["#apply", "dialog"].map((selector) => find(selector));
const rows = [...document.querySelectorAll("article")].map((card, number) => {
  const field = find("input", card);
  const others = [...card.querySelectorAll("button.other")];
  return { card, number, field, others, clashes: false, skip: find("[type=checkbox]", card), stem: field.value, problem: "", checked: Promise.resolve() };
});
/** @typedef {typeof rows[number]} Row */
const altTexts = rows.flatMap((row) =>
  [...row.card.querySelectorAll(".alt")].map((box) => {
    const field = find("input", box);
    return { row, box, field, text: field.value, problem: "" };
  }),
);
/** @typedef {typeof altTexts[number]} AltText */
const altTextsByRow = rows.map(() => /** @type {AltText[]} */ ([]));
altTexts.forEach((alt) => altTextsByRow[alt.row.number].push(alt));

/** The fields that Enter steps through, in the order in which they are shown. @param {ParentNode} within */
const fieldsIn = (within) => [...within.querySelectorAll("article:not([hidden]) :is(.name:not([hidden]) > input, .alt input)")];
const finder = createFinder(rows, (row) => visit(row && fieldsIn(row.card)[0]));

/** @param {Row} row */
const pathOf = (row) => `${row.card.dataset.folder}${row.stem}${row.card.dataset.extension}`.toLowerCase();
/** @param {Row} row */
const moves = (row) => !row.skip.checked && row.stem !== "";
/** @param {Row} row */
const isBad = (row) => !row.skip.checked && row.problem !== "";

/** @param {any} field */
const isChanged = (field) => field.value !== field.defaultValue;
/** @param {Row} row */
const isEdited = (row) => row.skip.checked || isChanged(row.field) || altTextsByRow[row.number].some((alt) => isChanged(alt.field));

const toCorrect = () => [...rows.filter(isBad), ...altTexts.filter((alt) => alt.problem !== "")].map((one) => one.field);

/** @param {Row} row */
function showState(row) {
  const isNumbered = row.card.dataset.numbered === "true" && !isEdited(row);
  const notes = [
    isBad(row) && `That cannot be the name: ${row.problem}.`,
    moves(row) && row.stem !== row.field.value && `It will be ${row.stem}.`,
    row.clashes && "Another image in this folder has this name, so one of them will be numbered.",
    isNumbered && !row.clashes && "It has a number, because another image in this folder has the name without it.",
  ];
  const [note, text] = [find(".problem", row.card), notes.filter(Boolean).join(" ")];
  if (note.textContent !== text) note.textContent = text;
  const isIdle = !moves(row) && !isBad(row) && altTextsByRow[row.number].every((alt) => alt.text === "");
  const states = { bad: isBad(row), clash: row.clashes, idle: isIdle, skipped: row.skip.checked };
  Object.entries(states).forEach(([state, holds]) => row.card.classList.toggle(state, holds));
  row.others.forEach((other) => other.classList.toggle("chosen", other.textContent === row.stem));
}

function refresh() {
  if (apply.disabled) return;
  const users = new Map();
  rows.filter(moves).forEach((row) => users.set(pathOf(row), (users.get(pathOf(row)) ?? 0) + 1));
  for (const row of rows) {
    const isOwnPath = pathOf(row) === find(".old", row.card).textContent.toLowerCase();
    row.clashes = moves(row) && !isOwnPath && (taken.has(pathOf(row)) || users.get(pathOf(row)) > 1);
    showState(row);
  }
  finder.count({
    "with no name": rows.filter((row) => !find(".name", row.card).hidden && row.field.value === "" && !row.skip.checked),
    numbered: rows.filter((row) => row.card.dataset.numbered === "true" && !isEdited(row)),
    edited: rows.filter(isEdited),
    skipped: rows.filter((row) => row.skip.checked),
    clashing: rows.filter((row) => row.clashes),
    "to correct": rows.filter((row) => isBad(row) || altTextsByRow[row.number].some((alt) => alt.problem !== "")),
  });
  const written = altTexts.filter((alt) => alt.text !== "");
  apply.textContent = `Rename ${rows.filter(moves).length}${altTexts.length > 0 ? `, describe ${written.length}` : ""}`;
}

/** Many answers may arrive at once, as when earlier edits come back, and one pass over a long page will do for all. */
let plannedRefresh = 0;
function refreshSoon() {
  clearTimeout(plannedRefresh);
  plannedRefresh = setTimeout(refresh, 10);
}

/** @param {Row} row */
async function check(row) {
  const typed = row.field.value;
  const answer = typed.trim() === "" ? {} : await post("check", [row.number, typed]).catch(() => ({ problem: "image-namer is not running" }));
  if (typed !== row.field.value) return;
  Object.assign(row, { stem: answer.stem ?? "", problem: answer.problem ?? "" });
  refreshSoon();
}

/** @param {AltText} alt */
async function checkAltText(alt) {
  const typed = alt.field.value;
  const answer = typed.trim() === "" ? {} : await post("check-alt", typed).catch(() => ({ problem: "image-namer is not running" }));
  if (typed !== alt.field.value) return;
  Object.assign(alt, { text: answer.text ?? "", problem: answer.problem ?? "" });
  const notes = [
    alt.problem && `That cannot be the alt text: ${alt.problem}.`,
    alt.text && alt.text !== typed.trim() && `It will be: ${alt.text}`,
    !alt.problem && !alt.text && alt.field.defaultValue && "It gets no alt text in this language, now or later.",
  ];
  find(".note", alt.box).textContent = notes.filter(Boolean).join(" ");
  refreshSoon();
}

/** Checks and saves a row after any of its fields has changed. @param {Row} row */
function takeEdit(row) {
  const own = altTextsByRow[row.number];
  row.checked = Promise.all([check(row), ...own.map(checkAltText)]).then(() => {});
  return save(row.number, () => ({ stem: row.field.value, skip: row.skip.checked, alt_texts: own.map((alt) => alt.field.value) }));
}

/** @param {Row} row @param {{stem: string, skip: boolean, alt_texts: string[]}} fields */
function fill(row, fields) {
  [row.field.value, row.skip.checked] = [fields.stem, fields.skip];
  altTextsByRow[row.number].forEach((alt, position) => (alt.field.value = fields.alt_texts[position]));
  return takeEdit(row);
}

/** @param {any} field */
function visit(field) {
  (field ?? apply).focus({ preventScroll: true });
  field?.closest("article").scrollIntoView({ block: "nearest" });
}

/** @param {Row} row @param {Element | undefined} other */
function take(row, other) {
  if (!other) return;
  [row.field.value, row.skip.checked] = [other.textContent, false];
  takeEdit(row);
  row.field.focus();
}

/** @param {Row} row */
function zoom(row) {
  find("img", dialog).src = `large/${row.number}`;
  dialog.showModal();
}

/** The letter of a shortcut such as Alt+S, as it is printed on the key. @param {KeyboardEvent} event */
function shortcutLetter(event) {
  // On a Mac, Option types letters such as ś, and Control is free. Elsewhere Control with Alt is AltGr, which types too.
  if (event.metaKey || event.ctrlKey !== isApple || event.altKey === isApple) return undefined;
  // A layout without Latin letters, such as Russian, has them printed where an American one has.
  const isOtherScript = /^[^\P{L}\p{Script=Latin}]$/u.test(event.key);
  return isOtherScript ? event.code.replace("Key", "") : event.key.toUpperCase();
}

/** @param {AltText} alt @param {string} text */
function type(alt, text) {
  alt.field.value = text;
  takeEdit(alt.row);
  alt.field.focus();
}

for (const alt of altTexts) {
  const offer = find(".offer", alt.box);
  offer?.addEventListener("click", () => type(alt, offer.textContent));
}

for (const row of rows) {
  const step = (/** @type {number} */ by) => row.others[row.others.findIndex((other) => other.textContent === row.field.value) + by];
  row.card.oninput = () => takeEdit(row);
  row.others.forEach((other) => other.addEventListener("click", () => take(row, other)));
  find(".zoom", row.card).onclick = () => zoom(row);
  row.card.onkeydown = (event) => {
    const alt = altTextsByRow[row.number].find((one) => one.box.contains(document.activeElement));
    /** @type {Record<string, () => unknown>} */
    const keys = {
      Enter: () => visit(fieldsIn(document)[fieldsIn(document).indexOf(alt?.field ?? row.field) + (event.shiftKey ? -1 : 1)]),
      ArrowDown: () => (alt ? find(".offer", alt.box)?.click() : take(row, step(1))),
      ArrowUp: () => alt || take(row, step(-1)),
    };
    /** @type {Record<string, () => unknown>} */
    const shortcuts = { S: () => (alt ? type(alt, "") : row.skip.click()), Z: () => zoom(row) };
    const isPlain = !event.altKey && !event.ctrlKey && !event.metaKey;
    const action = isPlain ? keys[event.key] : shortcuts[shortcutLetter(event) ?? ""];
    if (!action || isComposing(event)) return;
    event.preventDefault();
    action();
  };
}

apply.onclick = async () => {
  await Promise.all(rows.map((row) => row.checked));
  if (toCorrect().length > 0) {
    if (toCorrect()[0].closest("article").hidden) finder.show("");
    return visit(toCorrect()[0]);
  }
  apply.disabled = true;
  const choices = rows.map((row) => ({ stem: row.stem, skip: row.skip.checked, alt_texts: altTextsByRow[row.number].map((alt) => alt.text) }));
  const result = await post("apply", choices).then(
    () => "The names are being applied. The terminal has the result, and you can close this page.",
    (error) => `Nothing was renamed: ${error.message}. Start the review again; your edits are saved.`,
  );
  document.querySelectorAll(".finder, .keys, #tally, #notice, #restored, #nothing").forEach((part) => part.remove());
  find("main").replaceChildren(Object.assign(document.createElement("h2"), { textContent: result }));
};
find("#discard").onclick = () => {
  if (!confirm("Discard all edits, and go back to the proposed names?")) return;
  for (const row of rows.filter(isEdited)) {
    fill(row, { stem: row.field.defaultValue, skip: false, alt_texts: altTextsByRow[row.number].map((alt) => alt.field.defaultValue) });
  }
  find("#restored").hidden = true;
};
dialog.onclick = () => dialog.close();
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !isComposing(event)) apply.click();
});
// The edits are saved, but leaving ends the review, and whoever has made some will hardly mean to.
addEventListener("beforeunload", (event) => {
  if (!apply.disabled && rows.some(isEdited)) event.preventDefault();
});
addEventListener("pageshow", (event) => event.persisted && stay(() => apply.disabled));

if (isApple) document.querySelectorAll("kbd[data-letter]").forEach((key) => (key.textContent = key.textContent.replace("Alt", "Ctrl")));
const earlier = JSON.parse(document.body.dataset.edits ?? "[]");
rows.filter((row) => earlier[row.number]).forEach((row) => fill(row, earlier[row.number]));
find("#restored").hidden = !rows.some(isEdited);
refresh();
visit(fieldsIn(document)[0]);
stay(() => apply.disabled);
