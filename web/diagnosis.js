// What is wrong with a receipt, above its paper. Each finding points at its dots and its bytes.
import { request } from "./api.js";
import { find, make, setVariables } from "./dom.js";
import { causeOf, foldFindings } from "./findings.js";
import { pointAt } from "./inspector.js";
import { capitalised, counted } from "./words.js";

/** @typedef {import("./findings.js").Finding} Finding */

const BYTES_AROUND = 3;
const MOST_MARKED_BYTES = 10;
const MOST_PINS = 50;
const section = find("diagnosis", "section");

/** @type {{id: number, bytes?: Promise<Uint8Array>}} */
let job = { id: 0 };

/** @param {Uint8Array} bytes */
const hexOf = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join(" ");

/**
 * The bytes that a warning is about, among their neighbours.
 * @param {import("./api.js").Warning} warning
 */
function makeExcerpt({ offset, size }) {
  const excerpt = make("code");
  const end = offset + Math.min(size || 1, MOST_MARKED_BYTES);
  job.bytes ??= request(`api/receipts/${job.id}.bin`).then(async (response) => new Uint8Array(await response.arrayBuffer()));
  job.bytes.then(
    (bytes) => {
      const before = hexOf(bytes.subarray(Math.max(offset - BYTES_AROUND, 0), offset));
      const after = offset + (size ?? 0) > end ? "…" : hexOf(bytes.subarray(end, end + BYTES_AROUND));
      excerpt.append(`${before} `, offset < bytes.length ? make("mark", {}, hexOf(bytes.subarray(offset, end))) : "", ` ${after}`);
    },
    () => excerpt.remove(),
  );
  return excerpt;
}

/**
 * @param {Finding} finding
 * @param {string} sign what its pins on the paper show
 */
function makeCard({ first, all, times, consequences }, sign) {
  const facts = [first.code, times > 1 && `${times} times`, consequences && `explains ${counted(consequences, "more warning")}`];
  const card = make(
    "button",
    { className: "finding", type: "button", title: "Show its dots and its command" },
    make("span", { className: "sign" }, sign),
    make("b", {}, capitalised(causeOf(first))),
    first.cure ? make("span", {}, capitalised(first.cure), first.edit ? make("span", { className: "badge good", title: "The job was printed again with this edit" }, "proven") : "") : "",
    make("small", {}, make("span", {}, `byte ${first.offset}`), makeExcerpt(first), make("span", {}, facts.filter(Boolean).join(" · "))),
  );
  // Each press goes on to the next place where it happened.
  let presses = 0;
  card.addEventListener("click", () => pointAt([all[presses++ % all.length]], true));
  return card;
}

/**
 * @param {import("./api.js").Warning} warning
 * @param {string} sign
 */
function makePin(warning, sign) {
  const pin = make("button", { className: "pin sign", title: warning.message, tabIndex: -1, onclick: () => pointAt([warning], true) }, sign);
  setVariables(pin, { y: warning.y ?? 0 });
  return pin;
}

/** @param {string} remark on the findings, so it is shown only if there are problems */
export function addRemark(remark) {
  if (section.querySelector(":scope > .finding")) section.append(make("p", {}, remark));
}

export function clearDiagnosis() {
  job = { id: 0 };
  section.replaceChildren();
  section.hidden = true;
}

/**
 * @param {number} id
 * @param {import("./api.js").Warning[]} warnings
 * @param {HTMLElement} ink
 */
export function showDiagnosis(id, warnings, ink) {
  const { problems, notes } = foldFindings(warnings);
  const summary = make("summary", {}, `${counted(notes.length, "note")} on what changes nothing`);
  if (job.id !== id) job = { id };
  section.hidden = !warnings.length;
  section.replaceChildren(
    ...problems.map((finding, index) => makeCard(finding, String(index + 1))),
    notes.length ? make("details", {}, summary, ...notes.map((finding) => makeCard(finding, "i"))) : "",
  );
  for (const pin of ink.querySelectorAll(".pin")) pin.remove();
  // Where several meet on a row, the first finding's pin lies on top.
  const pins = problems.flatMap(({ all }, index) => all.filter(({ y }) => y !== undefined).slice(0, MOST_PINS).map((warning) => makePin(warning, String(index + 1))));
  ink.append(...pins.reverse());
  if (problems.length) pointAt(problems[0].all, false);
}
