// One receipt: its paper, its downloads, and the same bytes on another printer.
import { inspect } from "./api.js";
import { find, make, showNotice } from "./dom.js";
import { clearInspector, showInspection } from "./inspector.js";
import { drawDots, makeSheet } from "./paper.js";

const DOWNLOADS = { png: "PNG", txt: "Text", bin: "Bytes", jsonl: "Log" };
const INSPECTION_DELAY_MS = 80;

// Counts what has been asked for, so that an answer that comes late can be dropped.
let latest = 0;

/**
 * @param {number} id
 * @param {string} profile
 */
async function makeComparison(id, profile) {
  const inspection = await inspect(id, profile);
  const { sheet, ink } = makeSheet(inspection.width, inspection);
  const messages = [...new Set(inspection.warnings.map((warning) => warning.message))].slice(0, 20);
  ink.append(drawDots(inspection.dots, inspection.width, inspection.densities).canvas);
  return make(
    "figure",
    { id: "comparison" },
    make("figcaption", {}, `${profile}: ${messages.length ? "not as meant" : "no problems"}`),
    sheet,
    make("ul", {}, ...messages.map((message) => make("li", { className: "warning" }, message))),
  );
}

/**
 * @param {number} id
 * @param {HTMLElement} ink
 * @param {number} mine the value of `latest` that asked for it
 */
async function addDetail(id, ink, mine) {
  const profile = find("compare", "select").value;
  // A receipt that is replaced at once is not worth printing again.
  await new Promise((resolve) => setTimeout(resolve, INSPECTION_DELAY_MS));
  if (mine !== latest) return;
  const [inspection, comparison] = await Promise.all([inspect(id), profile ? makeComparison(id, profile) : ""]);
  if (mine !== latest) return;
  if (inspection.as_printed && inspection.densities.length) {
    ink.replaceChildren(drawDots(inspection.dots, inspection.width, inspection.densities).canvas);
  }
  showInspection(inspection, ink);
  find("papers", "div").append(comparison);
}

/**
 * Settles once the paper is on show.
 * @param {number} id
 * @param {import("./api.js").Printer} printer
 */
export async function showReceipt(id, printer) {
  const mine = ++latest;
  const image = make("img", { src: `api/receipts/${id}.png?at=${Date.now()}`, alt: `Receipt ${id}` });
  const loaded = await new Promise((resolve) => {
    image.onload = () => resolve(true);
    image.onerror = () => resolve(false);
  });
  if (mine !== latest) return;
  showNotice(loaded ? undefined : new Error(`Receipt ${id} cannot be shown: it is gone, or too long for a browser.`));
  const { sheet, ink } = makeSheet(image.naturalWidth || printer.width_dots, printer);
  const caption = find("compare", "select").value ? make("figcaption", {}, `${printer.profile}: as printed`) : "";
  const name = String(id).padStart(6, "0");
  ink.append(image);
  find("papers", "div").replaceChildren(make("figure", {}, caption, sheet));
  find("downloads", "span").replaceChildren(
    ...Object.entries(DOWNLOADS).map(([extension, label]) =>
      make("a", { href: `api/receipts/${id}.${extension}`, download: `${name}.${extension}` }, label),
    ),
  );
  clearInspector();
  addDetail(id, ink, mine).catch((problem) => mine === latest && clearInspector(problem.message));
}

export function showNoReceipt() {
  latest++;
  find("papers", "div").replaceChildren();
  clearInspector();
}
