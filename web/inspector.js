// The trace beside the paper, and the link between a command and its dots.
import { find, handleListKeys, make, setVariables, showText } from "./dom.js";
import { causeOf } from "./findings.js";
import { capitalised } from "./words.js";

/**
 * @typedef {import("./api.js").Inspection} Inspection
 * @typedef {import("./api.js").Warning} Warning
 * @typedef {import("./api.js").Cell} Cell
 */

const MOST_LIGHTS = 1000;
const MOST_POINTED = 50;
// Past this only the rows in view are laid out, which makes scrolling to one inexact.
const MANY_COMMANDS = 1500;
const list = find("trace", "div");
const lights = make("div");

/** @type {{commands: import("./api.js").Command[], cells: Cell[], width: number}} in dots of the stored paper */
let shown = { commands: [], cells: [], width: 0 };
let selected = -1;
/** @type {Cell[]} what stays lit when the pointer leaves */
let chosenCells = [];

/**
 * The last command that starts at or before the offset.
 * @param {number} offset
 */
function commandAt(offset) {
  let low = 0;
  for (let high = shown.commands.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (shown.commands[middle].offset <= offset) low = middle;
    else high = middle;
  }
  return low;
}

/** @param {{offset: number, size?: number}} bytes with no size, the command that is there */
function cellsOf(bytes) {
  const { offset, size = 0 } = bytes.size ? bytes : (shown.commands[commandAt(bytes.offset)] ?? bytes);
  return shown.cells.filter(([at]) => at >= offset && at < offset + size);
}

/** @param {Cell[]} cells */
function light(cells) {
  const boxes = cells.slice(0, MOST_LIGHTS).map(([, x, y, w, h]) => {
    const box = make("div", { className: "lit-dots" });
    setVariables(box, { x, y, w, h });
    return box;
  });
  lights.replaceChildren(...boxes);
}

/**
 * @param {number} place
 * @param {Cell[]} cells
 * @param {boolean} reveals whether to scroll the paper to them
 */
function select(place, cells, reveals) {
  list.children[selected]?.setAttribute("aria-selected", "false");
  selected = place;
  list.children[place]?.setAttribute("aria-selected", "true");
  list.children[place]?.scrollIntoView({ block: "nearest" });
  list.setAttribute("aria-activedescendant", `command-${place}`);
  light((chosenCells = cells));
  if (reveals) lights.firstElementChild?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** @param {number} place */
const selectCommand = (place) => select(place, cellsOf(shown.commands[place]), true);

/**
 * Selects the first warning's command, and lights what the warnings' bytes drew. Where they drew
 * nothing, it rules off the row that the paper had reached.
 * @param {Warning[]} warnings
 * @param {boolean} reveals
 */
export function pointAt(warnings, reveals) {
  const cells = warnings.slice(0, MOST_POINTED).flatMap((warning) => {
    const drawn = cellsOf(warning);
    return drawn.length || warning.y === undefined ? drawn : [/** @type {Cell} */ ([warning.offset, 0, warning.y, shown.width, 3])];
  });
  select(commandAt(warnings[0].offset), cells, reveals);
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
      onpointerenter: () => light(cellsOf(command)),
      onclick: () => selectCommand(place),
    },
    make("span", { className: "offset" }, String(command.offset)),
    make("span", { className: "name" }, command.name),
    make("span", { className: "meaning" }, command.meaning),
    make("span", { className: "bytes" }, command.hex.replace(/..(?!$)/g, "$& ") + more),
  );
}

/** @param {HTMLElement} ink */
function linkPaper(ink) {
  ink.classList.add("inspected");
  ink.addEventListener("click", (event) => {
    const box = ink.getBoundingClientRect();
    const x = ((event.clientX - box.left) * shown.width) / box.width;
    const y = ((event.clientY - box.top) * shown.width) / box.width;
    const cell = shown.cells.findLast(([, left, top, w, h]) => x >= left && x < left + w && y >= top && y < top + h);
    if (cell) select(commandAt(cell[0]), cellsOf({ offset: cell[0] }), false);
  });
}

/** @param {string} note why there is no trace, or what to know about it */
export function clearInspector(note = "") {
  shown = { commands: [], cells: [], width: 0 };
  selected = -1;
  light((chosenCells = []));
  list.replaceChildren();
  find("trace-count", "span").textContent = "";
  showText(find("trace-note", "p"), note);
}

/**
 * @param {Inspection} inspection
 * @param {HTMLElement} ink
 */
export function showInspection({ commands, cells, as_printed, complete, top, width }, ink) {
  if (!complete) clearInspector("This job is long, so only its start is traced.");
  else if (as_printed) clearInspector();
  else clearInspector("These bytes now print differently, since they relied on something that was not stored with them. So the trace is not linked to the paper.");
  shown = { commands, width, cells: as_printed ? cells.map(([offset, x, y, w, h]) => [offset, x, y + top, w, h]) : [] };
  list.classList.toggle("long", commands.length > MANY_COMMANDS);
  list.append(...commands.map(makeRow));
  ink.append(lights);
  if (as_printed) linkPaper(ink);
  find("trace-count", "span").textContent = String(commands.length);
}

/** Puts each under its command, in place of those that were there. @param {Warning[]} warnings */
export function markCommands(warnings) {
  for (const mark of list.querySelectorAll(".warning, .note")) mark.remove();
  for (const warning of warnings.filter(({ level }) => level !== "consequence")) {
    list.children[commandAt(warning.offset)]?.append(make("span", { className: warning.level === "note" ? "note" : "warning" }, capitalised(causeOf(warning))));
  }
}

export function startInspector() {
  list.addEventListener("pointerleave", () => light(chosenCells));
  handleListKeys(list, () => ({ place: selected, count: shown.commands.length }), selectCommand);
}
