// What the review page asks of the program.

const notice = /** @type {HTMLElement} */ (document.querySelector("#notice"));
const NOT_RUNNING = "image-namer cannot be reached. What you have edited up to here is saved; start the review again to go on.";

/** @param {string} text */
function tell(text) {
  notice.textContent = text;
  notice.hidden = text === "";
}

/** @type {(route: string, body: unknown) => Promise<any>} */
export const post = async (route, body) => {
  const response = await fetch(route, { method: "POST", body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
};

/** Edits are sent one after another, so that an older one cannot overtake a newer one. */
let saving = Promise.resolve();

/** @param {number} number @param {() => unknown} fields @returns {Promise<void>} */
export function save(number, fields) {
  const send = () => post("edit", [number, fields()]);
  saving = saving.then(send).then(
    (answer) => tell(answer.problem ? `Your edits are not being saved: ${answer.problem}.` : ""),
    () => tell(NOT_RUNNING),
  );
  return saving;
}

/** The program ends when no page holds this request open. @param {() => boolean} isOver */
export async function stay(isOver) {
  const presence = new AbortController();
  // A page that is kept for the back button has to let go of it.
  addEventListener("pagehide", () => presence.abort(), { once: true });
  while (!presence.signal.aborted && !isOver()) {
    await fetch("stay", { signal: presence.signal }).catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, 500));
  }
}
