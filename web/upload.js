// Printing from the page: a dropped or chosen file, pasted text, the sample, or a receipt again.
import { getJson, request } from "./api.js";
import { find, isField, showToast } from "./dom.js";
import { currentPrinter } from "./printer.js";
import { shownId } from "./receipt-view.js";
import { followNewest } from "./receipts.js";
import { counted } from "./words.js";

/**
 * @param {Blob} body
 * @param {string} input its form, or "auto" for the server to recognise it
 */
async function print(body, input) {
  const most = currentPrinter().max_upload_bytes;
  if (body.size > most) throw new Error(`That is more than the ${most >> 20} MB that can be sent from here.`);
  const { bytes, form } = await getJson(`api/print?input=${input}`, { method: "POST", body });
  showToast(`Sent ${counted(bytes, "byte")} to the printer${input === "auto" && form ? `, read as ${form}` : ""}.`);
  followNewest();
}

/** @param {string} text */
const printText = (text) => print(new Blob([text]), "auto");

/** @param {File} file */
const printFile = (file) => print(file, /\.hex$/i.test(file.name) ? "hex" : /\.b64$/i.test(file.name) ? "base64" : "auto");

const printSample = () => request("cafe.hex").then(async (response) => print(await response.blob(), "hex"));

async function printAgain() {
  const id = shownId();
  await request(`api/print?receipt=${id}`, { method: "POST" });
  showToast(`Sent receipt ${id} to the printer.`);
  followNewest();
}

function startDialog() {
  const dialog = find("print-dialog", "dialog");
  const chooser = find("file", "input");
  /** @param {Promise<void>} printing */
  const closeAfter = (printing) =>
    printing.then(
      () => dialog.close(),
      (problem) => find("print-error", "p").replaceChildren(problem.message),
    );
  find("open-print", "button").addEventListener("click", () => {
    find("print-error", "p").replaceChildren();
    dialog.showModal();
  });
  find("print", "button").addEventListener("click", () => closeAfter(printText(find("pasted", "textarea").value)));
  chooser.addEventListener("change", () => {
    if (chooser.files?.length) closeAfter(printFile(chooser.files[0])).then(() => (chooser.value = ""));
  });
}

export function startUploads() {
  startDialog();
  find("sample", "button").addEventListener("click", () => printSample().catch(showToast));
  find("print-again", "button").addEventListener("click", () => printAgain().catch(showToast));
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text");
    if (text && !isField(event.target) && !document.querySelector("dialog[open]")) printText(text).catch(showToast);
  });
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  document.addEventListener("drop", async (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    for (const file of [...(event.dataTransfer?.files ?? [])]) await printFile(file).catch(showToast);
  });
}
