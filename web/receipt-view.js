// One receipt: its diagnosis, paper and downloads, and beside it the same mended or on another printer.
import { getLog, inspect } from "./api.js";
import { chooseProfile } from "./chooser.js";
import { addRemark, clearDiagnosis, showDiagnosis } from "./diagnosis.js";
import { find, make, showText, showToast } from "./dom.js";
import { makeMended, provenWarnings, runExperiment } from "./experiment.js";
import { foldFindings } from "./findings.js";
import { clearInspector, markCommands, showInspection } from "./inspector.js";
import { drawDots, makeSheet, makeWarningList } from "./paper.js";
import { currentPrinter } from "./printer.js";
import { offerSeen } from "./seen.js";
import { counted, when } from "./words.js";

const DOWNLOADS = [
  ["pdf?style=paper", "PDF", "to mail or keep"],
  ["png", "PNG", "a pixel a dot"],
  ["svg?style=paper", "SVG", "for a web page"],
  ["txt", "Text", "the transcript"],
  ["json", "JSON", "lines and their places"],
  ["bin", "Bytes", "as they were sent"],
  ["jsonl", "Log", "cuts, replies, warnings"],
];
const INSPECTION_DELAY_MS = 80;

const papers = find("papers", "div");
const stage = find("stage", "div");

// An answer that comes after another receipt was asked for is dropped.
let shown = { id: 0 };
let comparedWith = "";

export const shownId = () => shown.id;

/**
 * @param {import("./api.js").Inspection} inspection
 * @param {import("./api.js").Warning[]} warnings
 * @param {string} profile
 */
function showComparison(inspection, warnings, profile) {
  const { figure, ink } = makeSheet(inspection.width, inspection);
  const messages = foldFindings(warnings).problems.map(({ first }) => first.message);
  const close = make("button", { className: "plain", ariaLabel: "Stop comparing", onclick: () => compareWith("") }, "✕");
  const { list, badge } = makeWarningList(messages, counted(messages.length, "warning"));
  const verdict = messages.length ? badge : make("span", {}, inspection.complete ? "no warnings" : "its start only");
  ink.append(drawDots(inspection.dots, inspection.width, inspection.densities).canvas);
  figure.id = "comparison";
  figure.prepend(make("figcaption", {}, make("b", {}, profile), verdict, close));
  figure.append(list);
  papers.querySelector("#comparison")?.remove();
  papers.append(figure);
}

/** @param {string} profile or nothing, for no comparison */
async function compareWith(profile) {
  const mine = shown;
  const isWanted = () => mine === shown && profile === comparedWith;
  comparedWith = profile;
  document.body.classList.toggle("comparing", Boolean(profile));
  const inspection = profile ? await inspect(mine.id, profile).catch(showToast) : undefined;
  if (!isWanted()) return;
  if (!inspection) return papers.querySelector("#comparison")?.remove();
  showComparison(inspection, inspection.warnings, profile);
  const experiment = await runExperiment(mine.id, profile, isWanted).catch(() => {});
  if (experiment && !experiment.ok) showComparison(inspection, experiment.warnings, profile);
}

/**
 * @param {{id: number}} mine
 * @param {import("./api.js").Warning[]} logged
 * @param {import("./api.js").Warning[]} reprinted
 * @param {HTMLElement} ink
 */
async function addExperiment(mine, logged, reprinted, ink) {
  const experiment = await runExperiment(mine.id, "", () => mine === shown);
  if (!experiment || (experiment.ok && !foldFindings(logged).problems.length)) return;
  const warnings = provenWarnings(experiment, logged, reprinted);
  const printed = ink.closest("figure");
  if (experiment.mended) {
    const mended = makeMended(mine.id, experiment.mended, experiment.top);
    printed?.after(mended);
    printed?.querySelector("figcaption")?.append(make("button", { className: "badge to-mended", onclick: () => mended.scrollIntoView() }, "Mended ↓"));
  }
  markCommands(warnings);
  showDiagnosis(mine.id, warnings, ink);
  if (!experiment.complete) addRemark("The experiments used up their budget, so the rest of the job was not searched for slips.");
}

/**
 * @param {{id: number}} mine
 * @param {import("./api.js").Log} log
 * @param {HTMLElement} ink
 */
async function addDetail(mine, log, ink) {
  // A receipt that is replaced at once is not worth printing again.
  await new Promise((resolve) => setTimeout(resolve, INSPECTION_DELAY_MS));
  if (mine !== shown) return;
  compareWith(comparedWith);
  const inspection = await inspect(mine.id);
  if (mine !== shown) return;
  if (inspection.as_printed && !inspection.top && inspection.densities.length) {
    ink.querySelector("img")?.replaceWith(drawDots(inspection.dots, inspection.width, inspection.densities).canvas);
  }
  // Release 1.0 had no diagnoser, so its receipts are diagnosed now.
  const isDiagnosedNow = !log.profile && inspection.as_printed && inspection.warnings.length > 0;
  const warnings = isDiagnosedNow ? inspection.warnings.map((warning) => ({ ...warning, y: (warning.y ?? 0) + inspection.top })) : log.warnings;
  showInspection(inspection, ink);
  markCommands(warnings);
  showDiagnosis(mine.id, warnings, ink);
  addExperiment(mine, warnings, inspection.warnings, ink).catch((problem) => mine === shown && addRemark(`No cure was tried: ${problem.message}`));
}

/**
 * @param {number} id
 * @param {import("./api.js").Log} log
 */
function showToolbar(id, log) {
  const name = String(id).padStart(6, "0");
  const facts = [when(log.time), log.profile, log.paperMm && `${Math.round(log.paperMm)} mm`];
  Object.assign(find("receipt-link", "a"), { href: `#${id}`, textContent: `Receipt ${id}` });
  find("receipt-facts", "p").textContent = facts.filter(Boolean).join(" · ");
  find("downloads", "div").replaceChildren(
    ...DOWNLOADS.map(([ending, label, use]) =>
      make("a", { href: `api/receipts/${id}.${ending}`, download: `${name}.${ending.split("?")[0]}` }, make("b", {}, label), " ", make("span", {}, use)),
    ),
  );
  find("toolbar", "div").hidden = false;
}

/** @param {string} trouble why there is no paper to show, if there should be */
function clearStage(trouble) {
  papers.replaceChildren();
  clearInspector();
  clearDiagnosis();
  showText(find("missing", "p"), trouble);
  find("empty", "div").hidden = true;
}

/**
 * Settles once the paper is on show.
 * @param {number} id
 * @returns {Promise<boolean>} false if it could not be loaded
 */
export async function showReceipt(id) {
  const mine = (shown = { id });
  const image = make("img", { src: `api/receipts/${id}.png?at=${Date.now()}`, alt: `Receipt ${id}` });
  const [loaded, log] = await Promise.all([
    new Promise((resolve) => Object.assign(image, { onload: () => resolve(true), onerror: () => resolve(false) })),
    getLog(id).catch(() => ({ time: new Date(), warnings: [], profile: undefined })),
  ]);
  if (mine !== shown) return true;
  clearStage(loaded ? "" : `Receipt ${id} cannot be shown: it is gone, or too long for a browser.`);
  showToolbar(id, log);
  offerSeen(id);
  if (!loaded) return false;
  const printer = currentPrinter();
  const { figure, ink } = makeSheet(image.naturalWidth, printer.width_dots === image.naturalWidth ? printer : undefined);
  ink.append(image);
  figure.prepend(make("figcaption", {}, make("b", {}, log.profile ?? ""), make("span", {}, "as printed")));
  papers.append(figure);
  stage.scrollTop = 0;
  showDiagnosis(id, log.warnings, ink);
  addDetail(mine, log, ink).catch((problem) => mine === shown && clearInspector(problem.message));
  return true;
}

/** @param {number} id one that is not there, or 0 if there are none */
export function showNoReceipt(id) {
  shown = { id: 0 };
  offerSeen(0);
  clearStage(id ? `There is no receipt ${id} here. It may have been cleared, or removed by --keep.` : "");
  find("empty", "div").hidden = id > 0;
  find("toolbar", "div").hidden = true;
}

export function startReceiptView() {
  const menu = find("download", "details");
  find("compare", "button").addEventListener("click", async () => {
    const profile = await chooseProfile("Compare with", comparedWith).catch(showToast);
    if (profile) compareWith(profile);
  });
  document.addEventListener("click", ({ target }) => (menu.open &&= menu.firstElementChild === target));
  menu.addEventListener("focusout", ({ relatedTarget }) => (menu.open &&= !relatedTarget || menu.contains(/** @type {Node} */ (relatedTarget))));
  menu.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary")?.focus();
  });
}
