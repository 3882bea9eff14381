// Connects the parts of the page to the printer.
import { refreshActivity } from "./activity.js";
import { startChooser } from "./chooser.js";
import { stayConnected } from "./connection.js";
import { find, showTab } from "./dom.js";
import { startInspector } from "./inspector.js";
import { addRows, tearOff } from "./live.js";
import { showNoConnection, showState, startPanel } from "./panel.js";
import { currentPrinter, showPrinter, startPrinterSwitch } from "./printer.js";
import { startReceiptView } from "./receipt-view.js";
import { refreshReceipts, reloadReceipts, startReceipts } from "./receipts.js";
import { startSeen } from "./seen.js";
import { forgetSummaries } from "./summary.js";
import { startUploads } from "./upload.js";
import { startZoom } from "./zoom.js";

for (const tab of find("tabs", "div").querySelectorAll("button")) tab.addEventListener("click", () => showTab(tab.value));
for (const button of document.querySelectorAll("dialog .closes")) button.addEventListener("click", () => button.closest("dialog")?.close());
startChooser();
startInspector();
startPanel();
startPrinterSwitch();
startReceipts();
startReceiptView();
startSeen();
startUploads();
startZoom();

/** @type {Promise<unknown>} settles when the newest receipt is on show */
let refreshing = Promise.resolve();

stayConnected({
  open(printer) {
    showPrinter(printer);
    tearOff(Promise.resolve());
    forgetSummaries();
    reloadReceipts();
    refreshActivity();
  },
  lost: showNoConnection,
  events: {
    message: refreshActivity,
    state: showState,
    printer(printer) {
      showPrinter(printer);
      refreshActivity();
    },
    rows: ({ dots }) => addRows(dots, currentPrinter()),
    receipt() {
      refreshing = refreshReceipts();
      refreshActivity();
    },
    removed() {
      reloadReceipts();
      refreshActivity();
    },
    torn: () => tearOff(refreshing),
  },
});
