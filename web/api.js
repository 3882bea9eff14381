// The printer's HTTP API.

/**
 * @typedef {{profile: string, description: string, width_dots: number, dots_per_metre: number,
 *   paper_width_mm: number, max_upload_bytes: number, profiles: string[],
 *   tcp?: string, pty?: string, serial?: string}} Printer
 * @typedef {Record<string, string | number | boolean | null>} State
 * @typedef {{offset: number, size: number, hex: string, name: string, meaning: string}} Command
 * @typedef {{offset: number, y: number, code: string, message: string}} Warning
 * @typedef {[offset: number, x: number, y: number, width: number, height: number]} Cell
 * @typedef {{width: number, height: number, paper_width_mm: number, dots_per_metre: number,
 *   dots: string, as_printed: boolean, complete: boolean, densities: [number, number][],
 *   commands: Command[], warnings: Warning[], cells: Cell[]}} Inspection
 */

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
export async function request(path, options) {
  const response = await fetch(path, options);
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Error(body.error ?? `The printer answered ${response.status} ${response.statusText}.`);
}

/** @param {string} path */
export async function getJson(path) {
  return (await request(path)).json();
}

/**
 * @param {State} changes
 * @returns {Promise<State>}
 */
export async function changeState(changes) {
  const headers = { "Content-Type": "application/json" };
  return (await request("api/state", { method: "POST", headers, body: JSON.stringify(changes) })).json();
}

/**
 * @param {number} id
 * @param {string} [profile]
 * @returns {Promise<Inspection>}
 */
export function inspect(id, profile) {
  return getJson(`api/receipts/${id}/inspection${profile ? `?profile=${encodeURIComponent(profile)}` : ""}`);
}
