// Reads receipts as JSON from bench/client_jobs.py, has the library that each names encode it, and writes the jobs in hex.
import { readFileSync } from "node:fs";

import ReceiptPrinterEncoder from "@point-of-sale/receipt-printer-encoder";
import { ThermalPrinter } from "node-thermal-printer";

const rgba = (rows) => Uint8ClampedArray.from([...rows.join("")].flatMap((dot) => (dot === "#" ? [0, 0, 0, 255] : [255, 255, 255, 255])));

function receiptPrinterEncoder({ model, columns, steps, habit }) {
  const printer = model ? { printerModel: model } : { columns, imageMode: habit ? "raster" : "column", feedBeforeCut: 4 };
  const encoder = new ReceiptPrinterEncoder(printer).initialize().codepage("auto");
  const actions = {
    align: (side) => encoder.align(side),
    bold: (on) => encoder.bold(on),
    underline: (on) => encoder.underline(on),
    invert: (on) => encoder.invert(on),
    small: (on) => encoder.font(on ? "B" : "A"),
    size: (width, height) => encoder.size(width, height),
    line: (text) => encoder.line(text),
    row: (left, right) => encoder.table([{ width: columns - 8 }, { width: 8, align: "right" }], [[left, right]]),
    rule: () => encoder.rule(),
    logo: (rows) => encoder.image({ data: rgba(rows), width: rows[0].length, height: rows.length }, rows[0].length, rows.length),
    barcode: (type, data, height, text) => encoder.barcode(data, type, { height, text, width: 1 }),
    qr: (data, size, errorlevel) => encoder.qrcode(data, { size, errorlevel }),
    drawer: () => encoder.pulse(),
    cut: (partial) => encoder.cut(partial ? "partial" : "full"),
  };
  steps.forEach(([name, ...values]) => actions[name](...values));
  return encoder.encode();
}

function nodeThermalPrinter({ columns, steps, habit }) {
  const printer = new ThermalPrinter({ type: "epson", width: columns, characterSet: habit ? "PC858_EURO" : "WPC1252" });
  const actions = {
    align: (side) => ({ left: printer.alignLeft, center: printer.alignCenter, right: printer.alignRight })[side].call(printer),
    bold: (on) => printer.bold(on),
    underline: (on) => printer.underline(on),
    invert: (on) => printer.invert(on),
    small: (on) => (on ? printer.setTypeFontB() : printer.setTypeFontA()),
    size(width, height) {
      if (habit) printer.setTextSize(height - 1, width - 1);
      else if (width > 1) height > 1 ? printer.setTextQuadArea() : printer.setTextDoubleWidth();
      else height > 1 ? printer.setTextDoubleHeight() : printer.setTextNormal();
    },
    line: (text) => printer.println(text),
    row: (left, right) => printer.leftRight(left, right),
    rule: () => printer.drawLine(),
    logo: (rows) => printer.append(printer.printer.printImageBuffer(rows[0].length, rows.length, rgba(rows))),
    barcode: (type, data, height, text) => printer.printBarcode(data, { ean13: 67, code39: 69, code128: 73 }[type], { height, hriPos: text ? 2 : 0, width: 2 }),
    qr: (data, cellSize, level) => printer.printQR(data, { cellSize, correction: level.toUpperCase() }),
    drawer: () => printer.openCashDrawer(),
    cut: (partial) => (partial ? printer.partialCut() : printer.cut()),
  };
  steps.forEach(([name, ...values]) => actions[name](...values));
  return printer.getBuffer();
}

const LIBRARIES = { "receipt-printer-encoder": receiptPrinterEncoder, "node-thermal-printer": nodeThermalPrinter };
const receipts = JSON.parse(readFileSync(0, "utf8"));
console.log(JSON.stringify(receipts.map((receipt) => Buffer.from(LIBRARIES[receipt.library](receipt)).toString("hex"))));
