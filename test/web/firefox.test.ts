// The main path of the playground in Firefox. Playwright drives only its own build of that, so this takes Puppeteer.
import puppeteer from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { findFirefox } from "../../scripts/browsers.mjs";
import { eventually } from "../support/browser.js";
import { usePlayground } from "../support/playground.js";
import { needs } from "../support/tools.js";

const { site } = usePlayground();

test("it plays, and a slider, a formula, a stroke and a reload all work", async (context) => {
  needs(context, "Firefox");
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: findFirefox(),
    timeout: 120_000,
    // Puppeteer sets a viewport with a command that Firefox ESR 140 lacks, so the window gets the size.
    defaultViewport: null,
    args: ["--width=1280", "--height=1000"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(site());
  const readout = (n: number) =>
    page.evaluate((k) => {
      const parts = document.querySelector("#viewer").shadowRoot?.querySelectorAll(".readout span");
      return Number(parts?.[k].textContent.split("= ")[1]);
    }, n);
  const time = () => readout(0);
  const equilibrium = () => readout(1);
  await eventually(time).toBeGreaterThan(1);

  await page.click('#gallery [value="lit-slab"]');
  await eventually(equilibrium).toBe(1.8144);
  await page.focus('[data-path="parameters.light"]');
  await page.keyboard.press("End");
  await eventually(equilibrium).toBeGreaterThan(2.3);

  await page.click('#gallery [value="test3"]');
  for (const [name, text] of Object.entries({ f: "4*chi1", g: "chi2/4" })) {
    await page.$eval(
      `[name="initial.${name}"]`,
      (box: HTMLTextAreaElement) => (box.focus(), box.select()),
    );
    await page.keyboard.type(text);
  }
  await eventually(equilibrium).toBe(4);
  await page.click("#viewer >>> canvas");
  await eventually(equilibrium).toBeGreaterThan(4.01);
  const painted = await equilibrium();
  await page.reload();
  await eventually(equilibrium).toBe(painted);
  expect(errors).toEqual([]);
});
