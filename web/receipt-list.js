// The list of receipts, newest first. Only the rows in view exist, so its length costs nothing.
import { request } from "./api.js";
import { find, handleListKeys, make } from "./dom.js";

const ROW_HEIGHT = 48;
const MOST_SUMMARIES = 500;
const list = find("receipts", "div");

/** @type {number[]} oldest first */
let ids = [];
let selected = 0;
/** @type {Map<number, {title: string, time: string}>} */
const summaries = new Map();
let drawing = 0;
let summarising = 0;

/** @param {number} id */
async function summarise(id) {
  if (summaries.size > MOST_SUMMARIES) summaries.clear();
  const summary = { title: "", time: "" };
  summaries.set(id, summary);
  const response = await request(`api/receipts/${id}.txt`);
  const lines = (await response.text()).split("\n").map((line) => line.trim());
  summary.title = (lines.find((line) => line && !line.startsWith("[[")) ?? lines[0]).slice(0, 80);
  summary.time = new Date(response.headers.get("Last-Modified") ?? "").toLocaleString();
  drawSoon();
}

/** @param {number} place */
function makeRow(place) {
  const id = ids[ids.length - 1 - place];
  const summary = summaries.get(id);
  const row = make(
    "div",
    { id: `receipt-${id}`, className: "receipt", role: "option", ariaSelected: String(id === selected) },
    make("span", {}, summary?.title || "…"),
    make("span", { className: "when" }, `#${id} · ${summary?.time ?? ""}`),
  );
  Object.assign(row, { ariaPosInSet: place + 1, ariaSetSize: ids.length });
  row.style.top = `${place * ROW_HEIGHT}px`;
  return row;
}

function draw() {
  const rows = find("receipt-rows", "div");
  rows.style.height = `${ids.length * ROW_HEIGHT}px`;
  const first = Math.floor(list.scrollTop / ROW_HEIGHT);
  const end = Math.min(first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 1, ids.length);
  const places = Array.from({ length: Math.max(end - first, 0) }, (_, index) => first + index);
  rows.replaceChildren(...places.map(makeRow));
  list.setAttribute("aria-activedescendant", `receipt-${selected}`);
  find("receipt-count", "span").textContent = String(ids.length);
  // Rows that only fly past are not worth a request.
  clearTimeout(summarising);
  summarising = setTimeout(() => {
    const wanted = places.map((place) => ids[ids.length - 1 - place]).filter((id) => id && !summaries.has(id));
    for (const id of wanted) summarise(id).catch(() => {});
  }, 60);
}

function drawSoon() {
  cancelAnimationFrame(drawing);
  drawing = requestAnimationFrame(draw);
}

const placeOfSelected = () => ids.length - 1 - ids.lastIndexOf(selected);

export const newestId = () => ids.at(-1) ?? 0;

/** @param {number} id */
export const hasReceipt = (id) => ids.includes(id);

/**
 * @param {number[]} added
 * @param {boolean} replaces whether they are the whole list
 */
export function addReceipts(added, replaces) {
  if (replaces) summaries.clear();
  ids = replaces ? added : ids.concat(added.filter((id) => id > newestId()));
  drawSoon();
}

/** @param {number} id */
export function markSelected(id) {
  selected = id;
  const top = placeOfSelected() * ROW_HEIGHT;
  list.scrollTop = Math.min(Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight), top);
  drawSoon();
}

/** @param {(id: number) => void} choose */
export function startReceiptList(choose) {
  list.addEventListener("scroll", drawSoon);
  new ResizeObserver(drawSoon).observe(list);
  list.addEventListener("click", (event) => {
    const top = event.clientY - find("receipt-rows", "div").getBoundingClientRect().top;
    const id = ids[ids.length - 1 - Math.floor(top / ROW_HEIGHT)];
    if (id) choose(id);
  });
  handleListKeys(
    list,
    () => ({ place: placeOfSelected(), count: ids.length }),
    (place) => choose(ids[ids.length - 1 - place]),
  );
}
