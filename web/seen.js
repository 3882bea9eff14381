// Asks which quirk of a real printer turns the receipt into the text that its paper shows.
import { getJson } from "./api.js";
import { find, make } from "./dom.js";
import { capitalised, counted } from "./words.js";

/**
 * @typedef {{kinds: string[], cause: string, cure: string, known: string[], assumed: string[]}} Explanation
 * @typedef {{source: string, summary: string, explanations: Explanation[], complete: boolean}} Answer
 */

const box = find("seen", "details");
const form = find("seen-form", "form");
const field = find("seen-text", "textarea");
const result = find("seen-answer", "div");

// An answer that comes after another question, or another receipt, is dropped.
let asked = { id: 0 };

/** @param {Explanation} explanation */
function makeExplanation({ cause, cure, known, assumed }) {
  const summary = make("summary", {}, `${counted(assumed.length, "printer")} assumed to behave so`);
  return make(
    "li",
    {},
    make("b", {}, cause),
    make("p", {}, cure),
    make("small", {}, known.length ? `Known to behave so: ${known.join(", ")}` : "No built-in printer is known to behave so."),
    assumed.length ? make("details", {}, summary, assumed.join(", ")) : "",
  );
}

/** @param {Answer} answer */
const makeAnswer = ({ summary, explanations }) => [make("p", {}, summary), make("ol", {}, ...explanations.map(makeExplanation))];

async function ask() {
  const mine = (asked = { id: asked.id });
  result.replaceChildren(make("p", {}, "Trying printers…"));
  const parts = await getJson(`api/receipts/${mine.id}/seen?${new URLSearchParams({ text: field.value })}`).then(makeAnswer, (problem) => [
    make("p", { className: "warning" }, capitalised(problem.message)),
  ]);
  if (mine === asked) result.replaceChildren(...parts);
}

/**
 * What was typed stays, for the next try at the same fault.
 * @param {number} id the receipt on show, or 0
 */
export function offerSeen(id) {
  box.hidden = !id;
  if (id === asked.id) return;
  asked = { id };
  result.replaceChildren();
}

export function startSeen() {
  box.addEventListener("toggle", () => box.open && field.focus());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    ask();
  });
  field.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
}
