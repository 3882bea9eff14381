// Asks for a receipt's experiments, and shows the paper that their edits give.
import { getJson, receiptRoute } from "./api.js";
import { make, setVariables } from "./dom.js";
import { kindOf } from "./findings.js";
import { drawDots, makeSheet, makeWarningList } from "./paper.js";
import { counted } from "./words.js";

/**
 * @typedef {import("./api.js").Warning} Warning
 * @typedef {import("./api.js").Experiment} Experiment
 */

const DELAY_MS = 200;

/** @type {Promise<unknown>} */
let lastAsked = Promise.resolve();

/**
 * An experiment may take seconds. So the page has one at a time, and only for what stays on show.
 * @param {number} id
 * @param {string} profile or nothing, for the one that printed it
 * @param {() => boolean} isWanted
 * @returns {Promise<Experiment | undefined>} nothing if it is no longer wanted
 */
export async function runExperiment(id, profile, isWanted) {
  await new Promise((resolve) => setTimeout(resolve, DELAY_MS));
  const answer = lastAsked.then(() => (isWanted() ? getJson(receiptRoute(id, "fix", profile)) : undefined));
  lastAsked = answer.catch(() => {});
  const experiment = await answer;
  return isWanted() ? experiment : undefined;
}

/**
 * A finding comes with only its first place and a count. This finds the others, if it can be sure.
 * @param {Warning} warning
 * @param {Warning[]} candidates
 * @returns {Warning[]}
 */
function unfold(warning, candidates) {
  const ofItsCode = candidates.filter(({ code, level }) => code === warning.code && level !== "consequence");
  const places = [ofItsCode.filter(({ message }) => message === warning.message), ofItsCode].find(({ length }) => length === warning.count);
  const repeats = places?.slice(1).map(({ offset, size, y }) => ({ ...warning, offset, size, y, count: 1, consequences: 0 }));
  return repeats ? [{ ...warning, count: 1 }, ...repeats] : [warning];
}

/**
 * The experiment's findings take the place of the log's. What printing the bytes again cannot show,
 * such as an overrun, it cannot refute, so that stays.
 * @param {Experiment} experiment
 * @param {Warning[]} logged
 * @param {Warning[]} reprinted
 */
export function provenWarnings({ warnings, edits }, logged, reprinted) {
  const judged = new Set([...reprinted, ...warnings].map(({ code, level }) => kindOf(code, level)));
  const unjudged = logged.filter(({ code, level }) => !judged.has(kindOf(code, level)));
  return [...warnings.flatMap((warning) => unfold(warning, warning.edit ? edits : logged)), ...unjudged];
}

/** @param {number} y */
function makeCut(y) {
  const cut = make("div", { className: "cut" }, "cut");
  setVariables(cut, { y });
  return cut;
}

/**
 * @param {number} id
 * @param {import("./api.js").Mended} mended
 * @param {number} top the row of the printed paper that it starts at
 */
export function makeMended(id, mended, top) {
  const { figure, ink } = makeSheet(mended.width, mended);
  const { list, badge } = makeWarningList(mended.left, `${counted(mended.left.length, "problem")} left`);
  const { canvas } = drawDots(mended.dots, mended.width, mended.densities);
  const file = { href: receiptRoute(id, "fix.bin"), download: `${String(id).padStart(6, "0")}-mended.bin` };
  ink.append(Object.assign(canvas, { role: "img", ariaLabel: `Receipt ${id}, mended` }), ...mended.cuts.map(makeCut));
  setVariables(ink, { top });
  figure.id = "mended";
  figure.prepend(
    make(
      "figcaption",
      {},
      make("b", {}, "Mended"),
      mended.ok ? make("span", { className: "badge good" }, "prints cleanly") : badge,
      make("a", { ...file, ariaLabel: "Save the mended job", title: "Download the mended job’s bytes" }, "Save job"),
    ),
  );
  figure.append(list);
  return figure;
}
