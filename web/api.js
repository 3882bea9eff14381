// The printer's HTTP API.

/**
 * @typedef {{width_dots: number, dots_per_metre: number, paper_width_mm: number}} Geometry
 * @typedef {Geometry & {name: string, description: string, aliases: string}} Profile
 * @typedef {Geometry & {profile: string, description: string, max_upload_bytes: number,
 *   tcp?: string, pty?: string, serial?: string, epos?: string}} Printer
 * @typedef {Record<string, string | number | null>} Conditions
 * @typedef {{from: string, bytes: number, why: string}} HeldJob
 * @typedef {Conditions & {online: boolean, lamp: string, held: HeldJob[]}} State
 * @typedef {{time: number, event: string, text: string, count: number, receipt?: number}} Activity
 * @typedef {{offset: number, size: number, hex: string, name: string, meaning: string}} Command
 * @typedef {{offset: number, code: string, message: string, level?: string, size?: number, y?: number,
 *   follows?: string, cause?: string, cure?: string, edit?: object, count?: number, consequences?: number}} Warning
 * @typedef {[offset: number, x: number, y: number, width: number, height: number]} Cell
 * @typedef {{width: number, height: number, paper_width_mm: number, dots_per_metre: number,
 *   dots: string, densities: [number, number][], cuts: number[]}} Paper
 * @typedef {Paper & {as_printed: boolean, top: number, complete: boolean,
 *   commands: Command[], warnings: Warning[], cells: Cell[]}} Inspection
 * @typedef {Paper & {ok: boolean, left: string[]}} Mended
 * @typedef {{ok: boolean, warnings: Warning[], edits: Warning[], complete: boolean, top: number,
 *   mended: Mended | null}} Experiment
 * @typedef {{time: Date, profile?: string, paperMm?: number, warnings: Warning[]}} Log
 */

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
export async function request(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("The printer cannot be reached.");
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Error(body.error ?? `The printer answered ${response.status} ${response.statusText}.`);
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function getJson(path, options) {
  return (await request(path, options)).json();
}

/**
 * @param {string} path
 * @param {object} value
 */
export function postJson(path, value) {
  return getJson(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(value) });
}

/**
 * @param {number} id
 * @param {string} name
 * @param {string} [profile]
 */
export const receiptRoute = (id, name, profile) => `api/receipts/${id}/${name}${profile ? `?profile=${encodeURIComponent(profile)}` : ""}`;

/**
 * @param {number} id
 * @param {string} [profile]
 * @returns {Promise<Inspection>}
 */
export function inspect(id, profile) {
  return getJson(receiptRoute(id, "inspection", profile));
}

/**
 * What was noted while a receipt printed. Release 1.0 noted no profile.
 * @param {number} id
 * @returns {Promise<Log>}
 */
export async function getLog(id) {
  const response = await request(`api/receipts/${id}.jsonl`);
  const events = (await response.text()).split("\n").filter((line) => /"event":"(warning|end)"/.test(line)).map((line) => JSON.parse(line));
  const end = events.findLast(({ event }) => event === "end");
  return {
    time: new Date(response.headers.get("Last-Modified") ?? ""),
    profile: end?.receipt?.profile,
    paperMm: end?.paper_mm,
    warnings: events.filter(({ event }) => event === "warning"),
  };
}

/**
 * Makes a task run once at a time. Calls that come while it runs are all served by one more run.
 * @param {() => Promise<unknown>} task
 * @returns {() => Promise<unknown>}
 */
export function coalesce(task) {
  /** @type {Promise<unknown>} */
  let last = Promise.resolve();
  let isWaiting = false;
  const run = () => {
    isWaiting = false;
    return task();
  };
  return () => {
    if (!isWaiting) last = last.then(run, run);
    isWaiting = true;
    return last;
  };
}
