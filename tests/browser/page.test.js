// The live view in headless Chromium. With SCREENSHOTS=DIR it also leaves pictures there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

const PROGRAM = join(process.env.BUILD ?? "build", "escpos-emu");
const CUT = "\x1dVB\0";

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(() => browser.close());

async function serve(out, flags) {
  const process = spawn(PROGRAM, ["serve", "--tcp", "0", "--http", "0", "--out", out, ...flags], { stdio: ["ignore", "pipe", "ignore"] });
  const addresses = JSON.parse((await once(process.stdout, "data"))[0]);
  const exited = once(process, "exit");
  const stop = () => (process.kill(), exited);
  const print = (text) => once(connect(Number(addresses.tcp.split(":")[1]), "127.0.0.1").end(text, "latin1").resume(), "close");
  return { ...addresses, stop, print };
}

async function open(context, { flags = [], prepare = () => {}, ...options } = {}) {
  const out = mkdtempSync(join(tmpdir(), "escpos-emu-"));
  await prepare(out);
  const server = await serve(out, flags);
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const problems = [];
  page.setDefaultTimeout(20000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && problems.push(message.text()));
  page.on("request", (request) => request.url().startsWith(`http://${server.http}/`) || problems.push(request.url()));
  context.after(async () => {
    if (await page.locator("#notice").isVisible()) problems.push(await page.locator("#notice").innerText());
    await page.close();
    await server.stop();
    rmSync(out, { recursive: true });
    assert.deepEqual(problems, []);
  });
  await page.goto(`http://${server.http}/`);
  await page.getByText("Online", { exact: true }).waitFor();
  const shoot = (name) => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  return { page, server, out, shoot };
}

const command = (page, text) => page.locator(".command", { hasText: text });

test("the empty page says where to connect, and its sample can be inspected", async (context) => {
  const { page, server, shoot } = await open(context);
  await page.locator("#empty").getByText(server.tcp).waitFor();
  await shoot("empty");
  await page.getByRole("button", { name: "Print a sample" }).click();
  await command(page, "Flat white").hover();
  assert.equal(await page.locator(".lit-dots").count(), 32);
  const paper = await page.getByAltText("Receipt 1").boundingBox();
  assert.equal(paper.width, 384);
  await page.mouse.click(paper.x + 192, paper.y + 390);
  assert.match(await page.locator('.command[aria-selected="true"]').innerText(), /QR print/);
  await page.locator("#activity").getByText("drawer pin 2").waitFor();
  await page.locator("#receipts").getByText("Juniper Café").waitFor();
  await shoot("live-view");
  await page.getByLabel("Zoom").selectOption("2");
  assert.equal((await page.getByAltText("Receipt 1").boundingBox()).width, 768);
});

test("a receipt downloads in each form", async (context) => {
  const { page, server, out } = await open(context);
  await server.print("text\n");
  for (const label of ["PNG", "Text", "Bytes", "Log"]) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: label }).click()]);
    assert.deepEqual(readFileSync(await download.path()), readFileSync(join(out, download.suggestedFilename())));
  }
});

test("job text is never markup, and warnings sit where they happened", async (context) => {
  const { page, server, shoot } = await open(context, { colorScheme: "dark", viewport: { width: 1600, height: 800 } });
  await server.print(`<img src=x id=bad>\n\nmid\x1ba\x01line\n\x1d(k\x06\x001P0<b>\x1d(k\x03\x001Q0\n${CUT}`);
  await command(page, "justify").getByText("[mid-line]").waitFor();
  await page.locator("#receipts").getByText("<img src=x id=bad>").waitFor();
  assert.equal(await page.locator("#bad").count(), 0);
  assert.equal(await page.locator(".pin").evaluate((pin) => pin.offsetTop), 60);
  await page.getByLabel("Compare with").selectOption("58lm");
  await page.locator("#comparison").getByText("58lm has no GS ( k").first().waitFor();
  await shoot("dark");
});

test("the panel works by keyboard, and paper comes out row by row", async (context) => {
  const { page, server } = await open(context, { flags: ["--realtime"] });
  const state = async () => (await fetch(`http://${server.http}/api/state`)).json();
  await page.getByRole("button", { name: "Feed" }).press("Enter");
  await page.locator("#activity").getByText("button is up").waitFor();
  assert.ok((await state()).rows > 0);
  await page.getByLabel("Roll left").fill("30");
  await page.keyboard.press("Enter");
  await page.locator("#activity").getByText("roll_mm is 30").waitFor();
  const printed = server.print(`${"line\n".repeat(20)}${CUT}`);
  await page.getByText("Offline", { exact: true }).waitFor();
  await page.locator("#lamp.lit").waitFor();
  await page.locator("#live .inked canvas").nth(2).waitFor();
  await page.getByRole("radio", { name: "out", exact: true }).press("ArrowLeft");
  await printed;
  await page.getByAltText("Receipt 1").waitFor();
  assert.equal((await state()).paper, "near-end");
  await command(page, "cut").waitFor();
  await page.locator("#trace").press("End");
  assert.match(await page.locator('.command[aria-selected="true"]').innerText(), /GS V/);
});

test("pasting and dropping print, also in a narrow window", async (context) => {
  const { page, shoot } = await open(context, { viewport: { width: 400, height: 800 } });
  await page.getByRole("button", { name: "Print a job" }).click();
  await page.getByLabel("Hex, a hex dump").fill("1b zz");
  await page.getByRole("button", { name: "Print", exact: true }).click();
  await page.getByText('"zz" is not hex').waitFor();
  await page.keyboard.press("Escape");
  await page.evaluate(() => {
    const [pasted, dropped] = [new DataTransfer(), new DataTransfer()];
    pasted.setData("text", "70 61 73 74 65 64 0a");
    dropped.items.add(new File(["\x1b@dropped\n"], "job.bin"));
    document.dispatchEvent(new ClipboardEvent("paste", { clipboardData: pasted }));
    document.dispatchEvent(new DragEvent("drop", { dataTransfer: dropped }));
  });
  for (const text of ["pasted", "dropped"]) await page.locator("#receipts").getByText(text).waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 400);
  await shoot("narrow");
});

test("5,000 receipts from before a restart are listed, a few rows at a time", async (context) => {
  async function prepare(out) {
    const earlier = await serve(out, []);
    await earlier.print("old\n");
    await earlier.stop();
    for (let id = 2; id <= 5000; id++) {
      for (const kind of ["png", "txt", "bin"]) copyFileSync(join(out, `000001.${kind}`), join(out, `${String(id).padStart(6, "0")}.${kind}`));
    }
  }
  const { page } = await open(context, { prepare });
  await page.getByAltText("Receipt 5000").waitFor();
  await page.locator("#receipts").press("End");
  await page.getByAltText("Receipt 1", { exact: true }).waitFor();
  assert.ok((await page.locator(".receipt").count()) < 30);
});

test("it reconnects by itself", async (context) => {
  const { page, server, out } = await open(context);
  await server.stop();
  await page.getByText("Reconnecting").waitFor();
  const again = await serve(out, ["--http", server.http]);
  try {
    await again.print("while away\n");
    await page.getByAltText("Receipt 1").waitFor();
  } finally {
    await again.stop();
  }
});
