// The review page. The program says what a typed name comes to; clashes are found here.
"use strict";

/** @type {(selector: string, within?: ParentNode) => any} */
const find = (selector, within = document) => within.querySelector(selector);
/** @type {(route: string, body: unknown) => Promise<any>} */
const post = async (route, body) => {
  const response = await fetch(route, { method: "POST", body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
};

const taken = new Set(JSON.parse(document.body.dataset.taken ?? "[]").map((/** @type {string} */ path) => path.toLowerCase()));
const [apply, tally, dialog] = ["#apply", "#tally", "dialog"].map((selector) => find(selector));
const rows = [...document.querySelectorAll("article")].map((card, number) => {
  const field = find("input", card);
  const others = [...card.querySelectorAll("button.other")];
  return { card, number, field, others, skip: find("[type=checkbox]", card), stem: field.value, problem: "", checked: Promise.resolve() };
});
/** @typedef {typeof rows[number]} Row */
const altTexts = rows.flatMap((row) =>
  [...row.card.querySelectorAll(".alt")].map((box) => {
    const field = find("input", box);
    return { row, box, field, text: field.value, problem: "", checked: Promise.resolve() };
  }),
);
/** @typedef {typeof altTexts[number]} AltText */
/** The fields that Enter steps through. */
const fields = [...document.querySelectorAll(".name:not([hidden]) > input, .alt input")];

/** @param {Row} row */
const pathOf = (row) => `${row.card.dataset.folder}${row.stem}${row.card.dataset.extension}`.toLowerCase();
/** @param {Row} row */
const moves = (row) => !row.skip.checked && row.stem !== "";
/** @param {Row} row */
const isBad = (row) => !row.skip.checked && row.problem !== "";

const toCorrect = () => [...rows.filter(isBad), ...altTexts.filter((alt) => alt.problem !== "")].map((one) => one.field);

function refresh() {
  const users = new Map();
  rows.filter(moves).forEach((row) => users.set(pathOf(row), (users.get(pathOf(row)) ?? 0) + 1));
  const written = altTexts.filter((alt) => alt.text !== "");
  const described = new Set(written.map((alt) => alt.row));
  let clashes = 0;
  for (const row of rows) {
    const clash = moves(row) && (taken.has(pathOf(row)) || users.get(pathOf(row)) > 1);
    const notes = [
      isBad(row) && `That cannot be the name: ${row.problem}.`,
      moves(row) && row.stem !== row.field.value && `It will be ${row.stem}.`,
      clash && "Another image in this folder has this name, so it will be numbered.",
    ];
    const [note, text] = [find(".problem", row.card), notes.filter(Boolean).join(" ")];
    if (note.textContent !== text) note.textContent = text;
    const isIdle = !moves(row) && !isBad(row) && !described.has(row);
    const states = { bad: isBad(row), clash, idle: isIdle, skipped: row.skip.checked };
    Object.entries(states).forEach(([state, holds]) => row.card.classList.toggle(state, holds));
    row.others.forEach((other) => other.classList.toggle("chosen", other.textContent === row.stem));
    clashes += Number(clash);
  }
  const counts = { skipped: rows.filter((row) => row.skip.checked).length, clashing: clashes, "to correct": toCorrect().length };
  tally.textContent = Object.entries(counts).filter(([, count]) => count > 0).map(([what, count]) => `${count} ${what}`).join(", ");
  apply.textContent = `Rename ${rows.filter(moves).length}${altTexts.length > 0 ? `, describe ${written.length}` : ""}`;
}

/** @param {Row} row */
async function check(row) {
  const typed = row.field.value;
  const answer = typed.trim() === "" ? {} : await post("check", typed).catch(() => ({ problem: "image-namer is not running" }));
  if (typed !== row.field.value) return;
  Object.assign(row, { stem: answer.stem ?? "", problem: answer.problem ?? "" });
  refresh();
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
  refresh();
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
  row.checked = check(row);
  row.field.focus();
}

/** @param {Row} row */
function zoom(row) {
  find("img", dialog).src = `large/${row.number}`;
  dialog.showModal();
}

async function stay() {
  const presence = new AbortController();
  addEventListener("pagehide", () => presence.abort(), { once: true });
  while (!presence.signal.aborted && !apply.disabled) {
    await fetch("stay", { signal: presence.signal }).catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, 500));
  }
}

/** @param {AltText} alt @param {string} text */
function type(alt, text) {
  alt.field.value = text;
  alt.checked = checkAltText(alt);
  alt.field.focus();
}

for (const alt of altTexts) {
  const offer = find(".offer", alt.box);
  alt.field.oninput = () => (alt.checked = checkAltText(alt));
  offer?.addEventListener("click", () => type(alt, offer.textContent));
}

for (const row of rows) {
  const step = (/** @type {number} */ by) => row.others[row.others.findIndex((other) => other.textContent === row.field.value) + by];
  row.field.oninput = () => (row.checked = check(row));
  row.skip.onchange = refresh;
  row.others.forEach((other) => other.addEventListener("click", () => take(row, other)));
  find(".zoom", row.card).onclick = () => zoom(row);
  row.card.onkeydown = (event) => {
    const alt = altTexts.find((one) => one.row === row && one.box.contains(document.activeElement));
    /** @type {Record<string, () => unknown>} */
    const actions = {
      Enter: () => visit(fields[fields.indexOf(alt?.field ?? row.field) + (event.shiftKey ? -1 : 1)]),
      ArrowDown: () => (alt ? find(".offer", alt.box)?.click() : take(row, step(1))),
      ArrowUp: () => alt || take(row, step(-1)),
      "Alt+KeyS": () => (alt ? type(alt, "") : row.skip.click()),
      "Alt+KeyZ": () => zoom(row),
    };
    const action = actions[event.altKey ? `Alt+${event.code}` : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.isComposing) return;
    event.preventDefault();
    action();
  };
}

apply.onclick = async () => {
  await Promise.all([...rows, ...altTexts].map((one) => one.checked));
  if (toCorrect().length > 0) return visit(toCorrect()[0]);
  apply.disabled = true;
  const choices = rows.map((row) => ({ stem: row.stem, skip: row.skip.checked, alt_texts: /** @type {string[]} */ ([]) }));
  altTexts.forEach((alt) => choices[alt.row.number].alt_texts.push(alt.text));
  const result = await post("apply", choices).then(
    () => "The names are being applied. The terminal has the result, and you can close this page.",
    (error) => `Nothing was renamed: ${error.message}. Start the review again.`,
  );
  find("main").replaceChildren(Object.assign(document.createElement("h2"), { textContent: result }));
};
dialog.onclick = () => dialog.close();
addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && apply.click());
refresh();
visit(fields[0]);
// The program ends when no page holds this request open. A page that is kept for the back button lets go of it.
stay();
addEventListener("pageshow", (event) => event.persisted && stay());
