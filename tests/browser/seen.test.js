// The box in which a user types what their real paper shows.
import assert from "node:assert/strict";
import { test } from "node:test";
import { open, PHONE, sale } from "./harness.js";

const paper = (page, id) => page.getByAltText(`Receipt ${id}`, { exact: true });

async function openBox(page, id) {
  await paper(page, id).waitFor();
  await page.getByText("Does a real printer’s paper look different?").click();
}

async function explain(page, text) {
  await page.getByLabel("Type a piece of it").fill(text);
  await page.getByRole("button", { name: "Explain" }).click();
}

test("a piece of real paper is explained, with its cure and printers", async (context) => {
  const { page, server, shoot } = await open(context);
  const answer = page.locator("#seen-answer");
  assert.equal(await page.locator("#seen").isVisible(), false);
  await server.print(sale(1, 32, "\x1bt\x10P\xe3o de a\xe7\xfacar\n"));
  await openBox(page, 1);
  await explain(page, "P鉶 de");
  await answer.getByText("starts in Chinese mode").waitFor();
  assert.match(await answer.locator("li").innerText(), /Send FS \..*Known to behave so: 58lm/s);
  await shoot("seen");
  await explain(page, "Harbour Lane");
  await answer.getByText("it comes from the job").waitFor();
  await explain(page, " ");
  await answer.getByText("The seen text is blank").waitFor();
  await page.getByLabel("Type a piece of it").fill("TOTAL 3.\n90");
  await page.keyboard.press("Control+Enter");
  await answer.getByText("has 30 columns").waitFor();
});

test("an answer belongs to one receipt, even if it comes late", async (context) => {
  const { page, server } = await open(context);
  await server.print(sale(1));
  await openBox(page, 1);
  const held = new Promise((resolve) => page.route("**/1/seen?*", resolve));
  await explain(page, "Order 4001");
  await server.print(sale(2));
  await paper(page, 2).waitFor();
  assert.equal(await page.locator("#seen-answer").innerText(), "");
  await page.getByRole("button", { name: "Explain" }).click();
  await page.getByText("No explanation fits").waitFor();
  await Promise.all([page.waitForEvent("requestfinished", (request) => request.url().includes("/1/seen")), (await held).continue()]);
  await page.evaluate(() => fetch("api/state"));
  assert.match(await page.locator("#seen-answer").innerText(), /^No explanation fits/);
});

test("it fits a phone, and a job's text stays text", async (context) => {
  const { page, server, shoot } = await open(context, { ...PHONE, colorScheme: "dark" });
  await server.print(sale(1, 32, "\x1b<<b>x</b> & #1+\n"));
  await openBox(page, 1);
  await explain(page, "<<b>x</b> & #1+");
  await page.locator("#seen-answer").getByText("lacks ESC < (").waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
  await shoot("seen-phone");
});
