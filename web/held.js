// Jobs that have arrived and are not printing, with the reason and the way out.
import { find, make, showText } from "./dom.js";
import { counted } from "./words.js";

/** @typedef {import("./api.js").State} State */

const FAULTS = [
  { key: "paper", value: "out", says: "the paper is out", cure: "Load paper", to: "ok" },
  { key: "cover", value: "open", says: "the cover is open", cure: "Close the cover", to: "closed" },
  { key: "head", value: "hot", says: "the head is too hot", cure: "Cool the head", to: "ok" },
  { key: "head", value: "missing", says: "the head is missing", cure: "Fit the head", to: "ok" },
  { key: "cutter", value: "jammed", says: "the cutter is jammed", cure: "Free the cutter", to: "ok" },
  { key: "voltage", value: "high", says: "the voltage is too high", cure: "Mend the supply", to: "ok" },
];
/** @type {Record<string, string>} */
const REASONS = {
  fault: "the printer is offline",
  turn: "another client has the printer",
  disk: "receipts cannot be written to the disk",
  head: "the print head is not ready",
  forward: "the real printer is off or not ready",
};
// A job that only waits for a moment is not news.
const DELAY_MS = 500;
const MOST_LISTED = 3;

let timer = 0;

/** @param {State} state */
export const faultsOf = (state) => FAULTS.filter(({ key, value }) => state[key] === value);

/**
 * @param {State | undefined} state
 * @param {(changes: import("./api.js").Conditions) => void} change
 */
export function showHeld(state, change) {
  const banner = find("held", "section");
  if (!state?.held.length) {
    clearTimeout(timer);
    timer = 0;
    banner.hidden = true;
    return;
  }
  const { held } = state;
  const faults = held.some(({ why }) => why === "fault") ? faultsOf(state) : [];
  const { why } = held.find((job) => job.why !== "turn") ?? held[0];
  const reason = faults.map(({ says }) => says).join(" and ") || (REASONS[why] ?? why);
  const jobs = held.slice(0, MOST_LISTED).map(({ from, bytes }) => `${counted(bytes, "byte")} from ${from}`);
  if (held.length > MOST_LISTED) jobs.push("and more");
  showText(find("held-reason", "p"), `${counted(held.length, "job")} ${held.length > 1 ? "are" : "is"} held, because ${reason}.`);
  find("held-jobs", "ul").replaceChildren(...jobs.map((job) => make("li", {}, job)));
  showText(find("cure", "button"), faults[0]?.cure ?? "");
  find("cure", "button").onclick = () => change({ [faults[0].key]: faults[0].to });
  timer ||= setTimeout(() => (banner.hidden = false), DELAY_MS);
}
