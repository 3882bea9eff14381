// The trace beside the paper, and the link between a command and its dots.
import { find, handleListKeys, make, setVariables } from "./dom.js";

/** @typedef {import("./api.js").Inspection} Inspection */

const list = find("trace", "div");

/** @type {{rows: HTMLElement[], cells: import("./api.js").Cell[][], lights: HTMLElement}} */
let shown = { rows: [], cells: [], lights: make("div") };
let selected = -1;

/**
 * The last command that starts at or before the offset.
 * @param {Inspection} inspection
 * @param {number} offset
 */
function commandAt({ commands }, offset) {
  let low = 0;
  for (let high = commands.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (commands[middle].offset <= offset) low = middle;
    else high = middle;
  }
  return low;
}

/** @param {number} place */
function light(place) {
  const boxes = (shown.cells[place] ?? []).slice(0, 1000).map(([, x, y, w, h]) => {
    const box = make("div", { className: "lit-dots" });
    setVariables(box, { x, y, w, h });
    return box;
  });
  shown.lights.replaceChildren(...boxes);
}

/** @param {number} place */
function select(place) {
  shown.rows[selected]?.setAttribute("aria-selected", "false");
  selected = place;
  shown.rows[place]?.setAttribute("aria-selected", "true");
  shown.rows[place]?.scrollIntoView({ block: "nearest" });
  list.setAttribute("aria-activedescendant", `command-${place}`);
  light(place);
}

/** @param {number} place */
function selectAndShowDots(place) {
  select(place);
  if (list.offsetLeft > 0) shown.lights.firstElementChild?.scrollIntoView({ block: "nearest" });
}

/**
 * @param {import("./api.js").Command} command
 * @param {number} place
 */
function makeRow(command, place) {
  const more = command.size > command.hex.length / 2 ? ` … ${command.size} bytes in all` : "";
  return make(
    "div",
    {
      id: `command-${place}`,
      className: command.name === "text" ? "command text" : "command",
      role: "option",
      ariaSelected: "false",
      onpointerenter: () => light(place),
      onclick: () => selectAndShowDots(place),
    },
    make("span", { className: "offset" }, String(command.offset)),
    make("span", { className: "name" }, command.name),
    make("span", { className: "meaning" }, command.meaning),
    make("span", { className: "bytes" }, command.hex.replace(/..(?!$)/g, "$& ") + more),
  );
}

/**
 * @param {Inspection} inspection
 * @param {HTMLElement} ink
 */
function placeWarnings(inspection, ink) {
  for (const warning of inspection.warnings) {
    const place = commandAt(inspection, warning.offset);
    const pin = make("button", { className: "pin", title: warning.message, ariaLabel: warning.message }, "!");
    pin.addEventListener("click", () => select(place));
    setVariables(pin, { y: Math.max(Math.min(warning.y, inspection.height - 20), 0) });
    shown.rows[place]?.append(make("span", { className: "warning" }, `${warning.message} [${warning.code}]`));
    if (inspection.as_printed) ink.append(pin);
  }
}

/**
 * @param {Inspection} inspection
 * @param {HTMLElement} ink
 */
function linkPaper(inspection, ink) {
  for (const cell of inspection.cells) (shown.cells[commandAt(inspection, cell[0])] ??= []).push(cell);
  ink.classList.add("inspected");
  ink.append(shown.lights);
  ink.addEventListener("click", (event) => {
    const box = ink.getBoundingClientRect();
    const x = ((event.clientX - box.left) * inspection.width) / box.width;
    const y = ((event.clientY - box.top) * inspection.width) / box.width;
    const cell = inspection.cells.findLast(([, left, top, w, h]) => x >= left && x < left + w && y >= top && y < top + h);
    if (cell) select(commandAt(inspection, cell[0]));
  });
}

/** @param {string} note why there is no trace, or what to know about it */
export function clearInspector(note = "") {
  shown = { rows: [], cells: [], lights: make("div") };
  selected = -1;
  list.replaceChildren();
  find("trace-count", "span").textContent = "";
  Object.assign(find("trace-note", "p"), { textContent: note, hidden: !note });
}

/**
 * @param {Inspection} inspection
 * @param {HTMLElement} ink
 */
export function showInspection(inspection, ink) {
  const count = inspection.warnings.length;
  if (!inspection.complete) clearInspector("This job is long, so only its start is traced.");
  else if (inspection.as_printed) clearInspector();
  else clearInspector("By themselves these bytes print differently: what came before them left settings behind. So the trace is not linked to the paper.");
  shown.rows = inspection.commands.map(makeRow);
  placeWarnings(inspection, ink);
  if (inspection.as_printed) linkPaper(inspection, ink);
  list.append(...shown.rows);
  find("trace-count", "span").textContent = shown.rows.length + (count ? ` · ${count} warning${count > 1 ? "s" : ""}` : "");
}

export function startInspector() {
  list.addEventListener("pointerleave", () => light(selected));
  handleListKeys(list, () => ({ place: selected, count: shown.rows.length }), selectAndShowDots);
}
