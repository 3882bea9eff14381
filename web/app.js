// Connects the parts of the page to the printer, and connects again when it has been away.
import { getJson } from "./api.js";
import { find, make, showNotice } from "./dom.js";
import { startInspector } from "./inspector.js";
import { addRows, tearOff } from "./live.js";
import { showActivity, showState, startPanel } from "./panel.js";
import { applyZoom } from "./paper.js";
import { addReceipts, hasReceipt, markSelected, newestId, startReceiptList } from "./receipt-list.js";
import { showNoReceipt, showReceipt } from "./receipt-view.js";
import { startUploads } from "./upload.js";

const RECONNECT_MS = 1000;

/** @type {import("./api.js").Printer} */
let printer;
let selected = 0;
// Refreshes go one after another, and one that is waiting serves for all that come meanwhile.
let refreshing = Promise.resolve();
let refreshIsWaiting = false;

/** @param {number} id a receipt, or 0 for none */
async function select(id) {
  selected = id;
  markSelected(id);
  find("stage", "div").classList.toggle("following", id === newestId());
  find("empty", "div").hidden = id > 0;
  find("toolbar", "div").hidden = !id;
  await (id ? showReceipt(id, printer) : showNoReceipt());
}

/** @param {boolean} fromStart whether to replace the list, and not only add to it */
async function loadReceipts(fromStart) {
  /** @type {{id: number}[]} */
  const added = await getJson(`api/receipts?after=${fromStart ? 0 : newestId()}`);
  const following = selected === newestId();
  addReceipts(added.map((receipt) => receipt.id), fromStart);
  if (following || !hasReceipt(selected)) await select(newestId());
}

function refreshReceipts() {
  if (refreshIsWaiting) return;
  refreshIsWaiting = true;
  refreshing = refreshing
    .then(() => {
      refreshIsWaiting = false;
      return loadReceipts(false);
    })
    .catch(showNotice);
}

function showPrinter() {
  const compare = find("compare", "select");
  const chosen = compare.value;
  const ports = Object.entries({
    "Send raw ESC/POS over TCP to": printer.tcp,
    "Write to the virtual serial port": printer.pty,
    "Send over the serial line on": printer.serial,
  }).filter(([, address]) => address);
  find("identity", "p").textContent = [printer.profile, ...ports.map(([, address]) => address)].join(" · ");
  find("addresses", "dl").replaceChildren(...ports.flatMap(([how, address]) => [make("dt", {}, how), make("dd", {}, String(address))]));
  compare.replaceChildren(new Option("no other printer", ""), ...printer.profiles.map((name) => new Option(name, name, false, name === chosen)));
}

/** @param {boolean} connected */
function showLink(connected) {
  Object.assign(find("link", "p"), connected ? { textContent: "Connected", className: "" } : { textContent: "Reconnecting…", className: "lost" });
}

async function connect() {
  const retry = () => {
    showLink(false);
    setTimeout(connect, RECONNECT_MS);
  };
  try {
    printer = await getJson("api/printer");
  } catch {
    return retry();
  }
  showPrinter();
  const stream = new EventSource("api/live");
  stream.addEventListener("open", () => {
    showLink(true);
    tearOff(Promise.resolve());
    refreshing = refreshing.then(() => loadReceipts(true)).catch(showNotice);
  });
  stream.addEventListener("error", () => {
    stream.close();
    retry();
  });
  stream.addEventListener("message", (event) => showActivity(JSON.parse(event.data)));
  stream.addEventListener("state", (event) => showState(JSON.parse(event.data)));
  stream.addEventListener("rows", (event) => addRows(JSON.parse(event.data).dots, printer));
  stream.addEventListener("receipt", refreshReceipts);
  stream.addEventListener("torn", () => tearOff(refreshing));
}

startPanel();
startInspector();
startReceiptList(select);
startUploads(() => printer.max_upload_bytes);
find("compare", "select").addEventListener("change", () => select(selected));
find("zoom", "select").addEventListener("change", applyZoom);
addEventListener("resize", applyZoom);
applyZoom();
connect();
