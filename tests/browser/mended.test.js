// The proven cure, and the mended paper beside the printed one.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CUT, open, PHONE, sale, serve, utf8 } from "./harness.js";

const SMALL_LAPTOP = { viewport: { width: 1366, height: 680 } };
const paper = (page, id) => page.getByAltText(`Receipt ${id}`, { exact: true });
const isExperiment = (request) => /\/fix(\?|$)/.test(request.url());
const lostPrefix = (job) => job.replace("\x1d!\x11", "!\x11");

/** Settles once the page has dealt with the answer. */
async function experimentOn(page, id) {
  await page.waitForEvent("requestfinished", (request) => request.url().endsWith(`/${id}/fix`));
  await page.evaluate(() => fetch("api/state"));
}

test("a slip gets its proven cure, and the mended paper and job", async (context) => {
  const { page, server, shoot } = await open(context, { flags: ["-p", "generic-80"], ...SMALL_LAPTOP });
  await server.print(sale(1, 48) + lostPrefix(sale(6, 48)));
  await page.locator("#mended").getByText("prints cleanly").waitFor();
  assert.match(await page.locator("#diagnosis").innerText(), /21 11 should be 1d 21 11.*proven/s);
  assert.equal(await page.locator(".finding").count(), 1);
  assert.equal(await page.locator("#trace .warning").count(), 1);
  const [printed, mended, stage] = await Promise.all([paper(page, 2), page.locator("#mended canvas"), page.locator("#stage")].map((part) => part.boundingBox()));
  assert.ok(printed.x + printed.width < mended.x && mended.x + mended.width < stage.x + stage.width && Math.abs(printed.y - mended.y) < 1);
  await shoot("mended");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "Save the mended job" }).click()]);
  assert.deepEqual([download.suggestedFilename(), readFileSync(await download.path(), "latin1")], ["000002-mended.bin", sale(6, 48)]);
  await Promise.all([experimentOn(page, 1), page.locator("#receipt-1").click()]);
  assert.equal(await page.locator("#mended, #diagnosis:visible, figcaption:visible").count(), 0);
});

test("a receipt that printed without a warning can still fail, also on a compared printer", async (context) => {
  const { page, server, out, shoot } = await open(context, SMALL_LAPTOP);
  await server.print("Tea 2.80\n\n\n\n\n\x1dm");
  await page.locator(".finding", { hasText: "1d 6d should be 1b 6d" }).waitFor();
  assert.doesNotMatch(readFileSync(join(out, "000001.jsonl"), "utf8"), /"level":"(cause|warning)"/);
  assert.equal(await page.locator("#mended .cut").count(), 1);
  await page.getByRole("button", { name: "Compare" }).click();
  await page.getByLabel("Find a printer").fill("generic-80");
  await page.keyboard.press("Enter");
  await page.locator("#comparison").getByText("1d 6d should be 1b 6d").waitFor();
  await shoot("mended-compared");
});

test("a phone says that a problem is left, and a job's text stays text", async (context) => {
  const { page, server, shoot } = await open(context, { ...PHONE, colorScheme: "dark" });
  await server.print(sale(1, 32, `${utf8("<q id=bad>crème; brûlée")}\n\x1cp\x07\0`));
  await page.getByRole("button", { name: "Mended ↓" }).waitFor();
  await shoot("mended-phone-top");
  await page.getByRole("button", { name: "Mended ↓" }).tap();
  await page.locator("#mended").getByText("1 problem left").waitFor();
  await shoot("mended-phone");
  assert.match(await page.locator("#mended .warning").innerText(), /FS p/);
  assert.match(await page.locator(".finding b").first().innerText(), /<q id=bad>crème; brûlée.*UTF-8/);
  assert.equal(await page.locator("#bad").count(), 0);
  const mended = await page.locator("#mended canvas").boundingBox();
  assert.ok(mended.width > 250 && mended.y < page.viewportSize().height / 2 + 100);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
});

test("each place of a repeated slip has its pin", async (context) => {
  const { page, server } = await open(context);
  await server.print(`\x1b@${"Tea\n\x1dE\x01TOTAL\n\x1bE\0".repeat(3)}${CUT}`);
  await page.locator("#mended").waitFor();
  assert.match(await page.locator(".finding").innerText(), /3 times/);
  assert.equal(new Set(await page.locator(".pin").evaluateAll((pins) => pins.map((pin) => pin.offsetTop))).size, 3);
});

test("an older log's message is shown whole, and what no experiment can judge stays", async (context) => {
  async function prepare(out) {
    const earlier = await serve(out, []);
    await earlier.print(lostPrefix(sale(1)));
    await earlier.stop();
    const [log, warning] = [join(out, "000001.jsonl"), { event: "warning", offset: 0, code: "overrun", message: "bytes were lost; send more slowly" }];
    writeFileSync(log, `${JSON.stringify(warning)}\n${readFileSync(log, "utf8")}`);
  }
  const { page } = await open(context, { prepare });
  await page.locator("#mended").waitFor();
  assert.equal(await page.locator(".finding b").last().innerText(), "Bytes were lost; send more slowly");
});

test("a receipt that cannot be tried keeps its log's findings, and says why", async (context) => {
  const { page, server } = await open(context);
  const xml = '<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print"><text>Tea&#10;</text><logo key1="48" key2="48"/></epos-print>';
  await fetch(`http://${server.http}/api/print?input=epos`, { method: "POST", body: xml });
  await page.getByText("No cure was tried: the receipt came as ePOS-Print XML").waitFor();
  assert.equal(await page.locator(".finding").count(), 1);
});

test("receipts that pass while an experiment runs are not tried, and its late answer is dropped", async (context) => {
  const { page, server } = await open(context);
  const asked = [];
  page.on("request", (request) => isExperiment(request) && asked.push(Number(request.url().split("/").at(-2))));
  const held = new Promise((resolve) => page.route("**/1/fix", resolve));
  await server.print(lostPrefix(sale(1)));
  const slow = await held;
  for (let id = 2; id <= 5; id++) {
    await server.print(sale(id));
    await page.locator("#trace").getByText(`Order ${4000 + id}`).waitFor();
    await page.waitForTimeout(300);
  }
  assert.deepEqual(asked, [1]);
  await Promise.all([experimentOn(page, 5), slow.continue()]);
  assert.deepEqual(asked, [1, 5]);
  assert.equal(await page.locator("#mended, .finding").count(), 0);
});
