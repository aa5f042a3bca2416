// The pages that the command writes, as a browser shows them.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { expectAccessible, useBrowser } from "../support/browser.js";
import { kinreact, root, scratchFolder } from "../support/command.js";

const open = useBrowser();
const folder = scratchFolder();
const phone = { isMobile: true, viewport: { width: 390, height: 844 } };
const laptop = { viewport: { width: 1440, height: 900 } };
const address = (page: string) => pathToFileURL(join(folder.path, page)).href;

beforeAll(() => {
  const commands = [["steady", join(root, "examples/lit-slab.toml")], ["run", "test3"], ["paper"]];
  for (const command of commands)
    expect(kinreact(...command, "--out", join(folder.path, command[0])).status).toBe(0);
});

test.each(
  ["steady/steady.html", "run/report.html", "paper/index.html"].flatMap((name) => [
    [name, "light"],
    [name, "dark"],
  ]),
)("%s fits a phone, and is accessible in %s", async (name, colorScheme) => {
  const page = await open(address(name), { ...phone, colorScheme });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  const scales = await page
    .locator("figure svg")
    .evaluateAll((figures) =>
      figures.map((svg) => svg.getBoundingClientRect().width / Number(svg.getAttribute("width"))),
    );
  expect(Math.min(...scales)).toBeGreaterThan(0.5);
  await expectAccessible(page);
});

test.each([
  ["a phone", phone, 300],
  ["a laptop", laptop, 470],
])("on %s the steady report has large maps, and its JSON is folded", async (_, screen, least) => {
  const page = await open(address("steady/steady.html"), screen);
  expect((await page.locator("figure image").first().boundingBox()).width).toBeGreaterThan(least);
  expect(await page.locator("pre").isVisible()).toBe(false);
  await page.getByText("Configuration").click();
  expect(JSON.parse(await page.locator("pre").innerText())).toMatchObject({ scattering: { f: 2 } });
});
