// Printing from the page: a dropped or chosen file, pasted text, or the sample.
import { request } from "./api.js";
import { find, showNotice } from "./dom.js";

/** @param {string} text */
function guessFormat(text) {
  if (/\\(x[0-9a-f]{2}|[0-7]{3}|[ne])/i.test(text)) return "escaped";
  return /^\s*(data:|[GH][\w+/=\s-]+$)/.test(text) ? "base64" : "hex";
}

/** @param {() => number} maxBytes the most that the printer takes at once */
export function startUploads(maxBytes) {
  const dialog = find("print-dialog", "dialog");
  const pasted = find("pasted", "textarea");
  const chooser = find("file", "input");

  /**
   * @param {Blob} body
   * @param {string} input
   */
  async function print(body, input) {
    if (body.size > maxBytes()) throw new Error(`That is more than the ${maxBytes() >> 20} MB that can be sent from here.`);
    await request(`api/print?input=${input}`, { method: "POST", body });
    showNotice();
  }
  /** @param {string} text */
  const printText = (text) => print(new Blob([text]), guessFormat(text));
  /** @param {File} file */
  const printFile = (file) => print(file, /\.hex$/i.test(file.name) ? "hex" : /\.b64$/i.test(file.name) ? "base64" : "auto");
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
  find("close-print", "button").addEventListener("click", () => dialog.close());
  find("print", "button").addEventListener("click", () => closeAfter(printText(pasted.value)));
  chooser.addEventListener("change", () => {
    if (chooser.files?.length) closeAfter(printFile(chooser.files[0])).then(() => (chooser.value = ""));
  });
  find("sample", "button").addEventListener("click", () => {
    request("cafe.hex").then(async (response) => print(await response.blob(), "hex")).catch(showNotice);
  });
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text");
    if (text && !dialog.open && event.target !== find("roll", "input")) printText(text).catch(showNotice);
  });
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  document.addEventListener("drop", async (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    for (const file of [...(event.dataTransfer?.files ?? [])]) await printFile(file).catch(showNotice);
  });
}
