import { CharacterSet, PrinterTypes, ThermalPrinter } from "node-thermal-printer";

const printer = new ThermalPrinter({
  type: PrinterTypes.EPSON,
  interface: `tcp://${process.env.ESCPOS_HOST}:${process.env.ESCPOS_PORT}`,
  characterSet: CharacterSet.PC858_EURO,
});
const connected = await printer.isPrinterConnected();
printer.leftRight("Crème brûlée", "5.90");
printer.alignCenter();
printer.printQR("https://example.com/r/7", { cellSize: 4 });
printer.newLine();
printer.code128("SALE-7");
printer.cut();
printer.openCashDrawer();
await printer.execute();
printer.clear();
printer.getStatus();
const status = await printer.execute({ waitForResponse: true });
console.log(`connected: ${connected}, status: ${Buffer.from(status).toString("hex")}`);
