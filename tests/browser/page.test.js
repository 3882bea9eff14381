// The live view, used as a person would.
import assert from "node:assert/strict";
import { linkSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CUT, open, PHONE, sale, serve, utf8 } from "./harness.js";

const command = (page, text) => page.locator(".command", { hasText: text });
const paper = (page, id) => page.getByAltText(`Receipt ${id}`, { exact: true });
const button = (page, name) => page.getByRole("button", { name });
const sales = (count) => Array.from({ length: count }, (_, index) => sale(index + 1)).join("");

async function choose(page, opener, words) {
  await button(page, opener).press("Enter");
  await page.getByLabel("Find a printer").fill(words);
  await page.keyboard.press("Enter");
}

async function assertWhollyInView(page, locator) {
  await locator.waitFor();
  const [box, stage] = [await locator.boundingBox(), await page.locator("#stage").boundingBox()];
  assert.ok(box.x >= stage.x && box.x + box.width <= stage.x + stage.width && box.width > 250, JSON.stringify(box));
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
}

test("the empty page says where to connect, and its sample can be inspected", async (context) => {
  const { page, server, shoot } = await open(context);
  await page.locator("#empty").getByText(server.tcp).waitFor();
  await shoot("empty");
  await button(page, "Print a sample").click();
  await command(page, "Flat white").hover();
  assert.equal(await page.locator(".lit-dots").count(), 32);
  const box = await paper(page, 1).boundingBox();
  assert.equal(box.width, 384);
  await page.mouse.click(box.x + 192, box.y + 390);
  assert.match(await page.locator('.command[aria-selected="true"]').innerText(), /QR print/);
  assert.equal(await page.locator("#diagnosis").isVisible(), false);
});

test("a day's receipts can be told apart, searched, linked to and gone through by keyboard", async (context) => {
  const { page, server, shoot } = await open(context);
  await server.print(sales(298));
  await server.print(sale(299, 32, utf8("  with crème fraîche\n")));
  await server.print(`${sale(300)}\x1bp\0\x19\x19`);
  await paper(page, 300).waitFor();
  await page.locator("#receipt-300", { hasText: /^Order 4300, table 1\s*15\.80/ }).waitFor();
  await page.locator("#receipt-299").getByText("1 warning").waitFor();
  assert.equal(await page.locator("#receipts .badge").count(), 1);
  await page.locator("#receipts").press("ArrowDown");
  await page.locator("#mended").waitFor();
  await page.locator("#receipts").blur();
  await shoot("live-view");
  await page.keyboard.press("/");
  await page.keyboard.type("ORDER 401");
  await page.getByText("10 of 300").waitFor();
  await page.locator("#receipt-19 mark", { hasText: "Order 401" }).waitFor();
  await page.keyboard.press("Enter");
  await page.keyboard.press("ArrowDown");
  await paper(page, 18).waitFor();
  assert.equal(new URL(page.url()).hash, "#18");
  await page.reload();
  await paper(page, 18).waitFor();
  await server.print(sale(301));
  await button(page, "283 newer").click();
  await paper(page, 301).waitFor();
  await page.goto(`http://${server.http}/#999`);
  await page.getByText("There is no receipt 999").waitFor();
});

test("a receipt downloads in each format, prints again, and is cleared", async (context) => {
  const { page, server, out } = await open(context);
  await server.print(sale(1));
  const starts = { PDF: "%PDF", PNG: "\x89PNG", SVG: "<svg", Text: "    Juniper", JSON: "{", Bytes: "\x1b@", Log: '{"event"' };
  for (const [label, start] of Object.entries(starts)) {
    await page.getByText("Download").click();
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: new RegExp(`^${label}`) }).click()]);
    assert.ok(readFileSync(await download.path(), "latin1").startsWith(start), label);
  }
  await button(page, "Print again").click();
  await paper(page, 2).waitFor();
  assert.deepEqual(readFileSync(join(out, "000002.png")), readFileSync(join(out, "000001.png")));
  await button(page, "Clear").click();
  await page.getByText("This deletes 2 receipts").waitFor();
  await button(page, "Delete all").click();
  await page.getByText("No receipts yet").waitFor();
  assert.deepEqual(readdirSync(out).filter((name) => /^\d/.test(name)), []);
});

test("a receipt in a code page that the one before it chose is traced, compared and printed again", async (context) => {
  const { page, server, out, shoot } = await open(context, { flags: ["-p", "generic-80"] });
  const thanks = `\x91\xaf\xa0\xe1\xa8\xa1\xae \xa7\xa0 \xaf\xae\xaa\xe3\xaf\xaa\xe3\n${CUT}`;
  await server.print(`\x1bt\x11\x1d!\x11${thanks}${thanks}\x1b@`);
  await paper(page, 2).waitFor();
  await page.locator("#trace").getByText("Спасибо за покупку").waitFor();
  await page.locator(".inspected").waitFor();
  await choose(page, "Compare", "tm-t88v");
  await page.locator("#comparison").getByText("no warnings").waitFor();
  await shoot("inherited");
  await button(page, "Print again").click();
  await paper(page, 3).waitFor();
  assert.deepEqual(readFileSync(join(out, "000003.png")), readFileSync(join(out, "000002.png")));
});

test("the diagnosis stands first and points at its dots and bytes, also behind a blade", async (context) => {
  const { page, server, shoot } = await open(context, { flags: ["-p", "tm-t88v"], colorScheme: "dark" });
  await server.print(`first\n${CUT}\x1b@<img src=x id=bad>\nCaf${utf8("é crème")}\n${CUT}`);
  await paper(page, 2).waitFor();
  await command(page, "<img src=x id=bad>").waitFor();
  await page.locator("#receipts").getByText("<img src=x id=bad>").waitFor();
  assert.equal(await page.locator("#bad").count(), 0);
  await page.locator("#mended").waitFor();
  const finding = page.locator(".finding", { hasText: "UTF-8" });
  await finding.locator("mark", { hasText: "c3 a9" }).waitFor();
  await finding.press("Enter");
  const [card, sheet, lit] = await Promise.all([finding, paper(page, 2), page.locator(".lit-dots").first()].map((part) => part.boundingBox()));
  assert.ok(card.y < sheet.y);
  assert.equal(Math.round(((lit.y - sheet.y) * 512) / sheet.width), 106 + 30);
  assert.match(await page.locator('.command[aria-selected="true"]').innerText(), /Caf/);
  await shoot("dark");
});

test("two wide papers fit a laptop, and zooming keeps the place", async (context) => {
  const { page, server, shoot } = await open(context, { flags: ["-p", "generic-80"] });
  await server.print(sale(30, 48, "filler\n".repeat(40)));
  await assertWhollyInView(page, paper(page, 1));
  await page.locator("#stage").evaluate((stage) => (stage.scrollTop = 700));
  const middleRow = async () => {
    const [box, stage] = [await paper(page, 1).boundingBox(), await page.locator("#stage").boundingBox()];
    return ((stage.y + stage.height / 2 - box.y) * 576) / box.width;
  };
  const row = await middleRow();
  await page.getByLabel("Zoom").selectOption("3");
  assert.equal((await paper(page, 1).boundingBox()).width, 3 * 576);
  assert.ok(Math.abs((await middleRow()) - row) < 12);
  for (let step = 0; step < 3; step++) await page.locator("#stage").press("-");
  assert.ok(Math.abs((await middleRow()) - row) < 12);
  await choose(page, "Compare", "t20iii");
  await assertWhollyInView(page, page.locator("#comparison canvas"));
  await assertWhollyInView(page, paper(page, 1));
  await shoot("compare");
  await choose(page, "Compare", "58lm");
  await page.locator("#comparison").getByText("58lm has no GS ( k").waitFor();
  await button(page, "Stop comparing").click();
  await page.locator("#comparison").waitFor({ state: "detached" });
});

test("a phone shows every price of an 80 mm receipt, and one part of the page at a time", async (context) => {
  const { page, server, shoot } = await open(context, { flags: ["-p", "generic-80"], ...PHONE });
  await server.print(sale(6, 48) + sale(7, 48));
  await assertWhollyInView(page, paper(page, 2));
  await shoot("phone");
  await button(page, "Receipts").tap();
  await page.getByText("Order 4006").first().tap();
  await choose(page, "Compare", "generic-58");
  await assertWhollyInView(page, paper(page, 1));
  await assertWhollyInView(page, page.locator("#comparison canvas"));
  await page.locator("#tabs").getByText("Printer").tap();
  await page.getByRole("radio", { name: "jammed" }).tap();
  await page.getByText("Offline", { exact: true }).waitFor();
  await shoot("phone-printer");
});

test("the printer is switched by keyboard, and older receipts keep theirs", async (context) => {
  const { page, server, shoot } = await open(context);
  await server.print(sale(1));
  await button(page, "Switch the printer").click();
  await page.getByLabel("Find a printer").fill("no such thing");
  await page.getByText("No such printer").waitFor();
  await page.getByLabel("Find a printer").fill("epson");
  await shoot("chooser");
  await page.keyboard.press("Escape");
  await choose(page, "Switch the printer", "TM T88V");
  await button(page, "now tm-t88v").waitFor();
  await server.print(sale(2));
  assert.equal(await paper(page, 2).evaluate((image) => image.naturalWidth), 512);
  await page.locator("#receipt-1").click();
  await page.locator("#receipt-facts", { hasText: "generic-58" }).waitFor();
  await page.locator(".ink.inspected").waitFor();
});

test("a held job is shown with its reason, and activity survives a reload", async (context) => {
  const { page, server, shoot } = await open(context);
  await page.getByRole("radio", { name: "out", exact: true }).click();
  await page.getByText("Offline", { exact: true }).waitFor();
  const printed = server.print(`held\n${CUT}\x1bp\0\x19\x19`);
  await page.getByText("1 job is held, because the paper is out.").waitFor();
  await shoot("held");
  await button(page, "Load paper").click();
  await printed;
  await page.locator("#held").waitFor({ state: "hidden" });
  await page.reload();
  await page.locator("#activity li", { hasText: /^\d\d:\d\d:\d\dpulse drawer pin 2, 50 ms#1$/ }).waitFor();
  await page.locator("#activity").getByText("paper is out").waitFor();
});

test("the panel works by keyboard, and paper comes out row by row", async (context) => {
  const { page, server } = await open(context, { flags: ["--realtime"] });
  const state = async () => (await fetch(`http://${server.http}/api/state`)).json();
  await button(page, "Feed").press("Enter");
  await page.locator("#activity").getByText("button is up").waitFor();
  assert.ok((await state()).rows > 0);
  await page.getByLabel("Roll left").fill("30");
  await page.keyboard.press("Enter");
  await page.locator("#activity").getByText("roll_mm is 30").waitFor();
  const printed = server.print(`${"line\n".repeat(20)}${CUT}`);
  await page.getByText("Offline", { exact: true }).waitFor();
  await page.locator("#lamp.lit").waitFor();
  await page.locator("#live .inked canvas").first().waitFor();
  await page.getByRole("radio", { name: "out", exact: true }).press("ArrowLeft");
  await printed;
  await paper(page, 1).waitFor();
  assert.equal((await state()).paper, "near-end");
  await command(page, "cut").waitFor();
  await page.locator("#trace").press("End");
  assert.match(await page.locator('.command[aria-selected="true"]').innerText(), /GS V/);
});

test("pasting and dropping print, in whatever form the server recognises", async (context) => {
  const { page } = await open(context);
  await button(page, "Print a job").click();
  await page.getByLabel("Bytes in any form").fill("[27, 64, 999]");
  await page.getByRole("button", { name: "Print", exact: true }).click();
  await page.locator("#print-error", { hasText: "999" }).waitFor();
  await page.keyboard.press("Escape");
  await page.evaluate(() => {
    const [pasted, searched, dropped] = [new DataTransfer(), new DataTransfer(), new DataTransfer()];
    searched.setData("text", "searched\n");
    pasted.setData("text", "[27, 64, 112, 97, 115, 116, 101, 100, 10]");
    dropped.items.add(new File(["\x1b@dropped\n"], "job.bin"));
    document.querySelector("#search").dispatchEvent(new ClipboardEvent("paste", { clipboardData: searched, bubbles: true }));
    document.dispatchEvent(new ClipboardEvent("paste", { clipboardData: pasted }));
    document.dispatchEvent(new DragEvent("drop", { dataTransfer: dropped }));
  });
  for (const text of ["pasted", "dropped"]) await page.locator("#receipts").getByText(text).waitFor();
  assert.equal(await page.locator(".receipt").count(), 2);
});

test("5,000 receipts from before a restart are listed, a few rows at a time", async (context) => {
  async function prepare(out) {
    const earlier = await serve(out, []);
    await earlier.print("old\n");
    await earlier.stop();
    for (let id = 2; id <= 5000; id++) {
      for (const kind of ["png", "txt", "bin", "jsonl"]) linkSync(join(out, `000001.${kind}`), join(out, `${String(id).padStart(6, "0")}.${kind}`));
    }
  }
  const { page } = await open(context, { prepare });
  await paper(page, 5000).waitFor();
  await page.locator("#receipts").press("End");
  await paper(page, 1).waitFor();
  assert.ok((await page.locator(".receipt").count()) < 30);
});

test("the list drops what --keep removes", async (context) => {
  const { page, server } = await open(context, { flags: ["--keep", "2"] });
  await server.print(sales(2));
  await page.locator("#receipt-1").waitFor();
  await server.print(sale(3));
  await paper(page, 3).waitFor();
  await page.locator("#receipt-1").waitFor({ state: "detached" });
});

test("a server that has gone, or only fallen silent, is not called online", async (context) => {
  const { page, server, out, shoot } = await open(context);
  server.process.kill("SIGSTOP");
  await page.getByText("No connection").waitFor();
  server.process.kill("SIGCONT");
  await page.getByText("Online", { exact: true }).waitFor();
  await server.stop();
  await page.getByText("No connection").waitFor();
  assert.equal(await page.getByText("Online", { exact: true }).count(), 0);
  assert.ok(await button(page, "Feed").isDisabled());
  await shoot("gone");
  const again = await serve(out, ["--http", server.http]);
  try {
    await again.print("while away\n");
    await paper(page, 1).waitFor();
  } finally {
    await again.stop();
  }
});
