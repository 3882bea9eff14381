// Dots on paper.
import { make, setVariables } from "./dom.js";
import { capitalised } from "./words.js";

// Grey at 10 to 130 percent of normal heat, as `render --style paper` has it.
const GREYS = [240, 228, 208, 182, 154, 126, 100, 78, 58, 42, 26, 12, 0];

/**
 * @param {string} base64 rows of packed dots
 * @param {number} width
 * @param {[number, number][]} densities each a row, and the percent of normal heat from there on
 * @returns {{canvas: HTMLCanvasElement, inked: boolean}}
 */
export function drawDots(base64, width, densities = []) {
  const bytes = atob(base64);
  const stride = Math.ceil(width / 8);
  const image = new ImageData(width, Math.max(bytes.length / stride, 1));
  const changes = new Map(densities);
  let grey = 0;
  let inked = false;
  for (let y = 0; y < image.height; y++) {
    // Paper of one heat is black, as its stored image is.
    const percent = changes.get(y) ?? (y || !changes.size ? undefined : 100);
    if (percent !== undefined) grey = GREYS[Math.min(Math.max(Math.floor(percent / 10) - 1, 0), GREYS.length - 1)];
    for (let x = 0; x < width; x++) {
      if (!(bytes.charCodeAt(y * stride + (x >> 3)) & (0x80 >> (x & 7)))) continue;
      const at = (y * width + x) * 4;
      image.data.fill(grey, at, at + 3)[at + 3] = 255;
      inked = true;
    }
  }
  const canvas = make("canvas", { width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return { canvas, inked };
}

/**
 * A blank sheet with margins and cut edges, in a figure. What is printed goes in `ink`.
 * @param {number} width in dots
 * @param {{paper_width_mm: number, dots_per_metre: number}} [printer]
 */
export function makeSheet(width, printer) {
  const ink = make("div", { className: "ink" });
  const figure = make("figure", {}, make("div", { className: "sheet" }, make("div", {}, ink)));
  const sheetDots = printer ? (printer.paper_width_mm * printer.dots_per_metre) / 1000 : 0;
  setVariables(figure, { width, margin: Math.max(Math.floor((sheetDots - width) / 2), 30) });
  // Where a dot is no whole number of pixels, blending keeps the strokes even.
  new ResizeObserver(([{ contentRect }]) => {
    const pixels = (contentRect.width * devicePixelRatio) / width;
    ink.classList.toggle("blended", Math.abs(pixels - Math.round(pixels)) > 0.005);
  }).observe(ink);
  return { figure, ink };
}

/**
 * Warnings for the foot of a sheet, and a badge for its caption that leads to them.
 * @param {string[]} messages
 * @param {string} label
 */
export function makeWarningList(messages, label) {
  const list = make("ul", {}, ...messages.map((message) => make("li", { className: "warning" }, capitalised(message))));
  return { list, badge: make("button", { className: "badge warns", onclick: () => list.scrollIntoView({ block: "end" }) }, `${label} ↓`) };
}
