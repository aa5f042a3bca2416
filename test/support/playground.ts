import { spawn } from "node:child_process";
import { once } from "node:events";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Page } from "playwright-core";
import { afterAll, beforeAll } from "vitest";
import { cli } from "./command.js";

/** Serves the playground for the tests of a file, and gives its addresses. */
export function usePlayground() {
  const server = spawn(process.execPath, [cli, "serve", "--port", "0"]);
  let address: string;
  beforeAll(async () => {
    [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, "data")));
  });
  afterAll(() => void server.kill());
  const link = (text: string | Buffer) =>
    `${address}#v1=${deflateRawSync(text).toString("base64url")}`;
  return {
    site: () => address,
    link,
    scene: (preset: string, changes = {}) => link(JSON.stringify({ preset, ...changes })),
  };
}

export const still = { reducedMotion: "reduce" };
export const phone = { hasTouch: true, isMobile: true, viewport: { width: 390, height: 844 } };
export const laptop = { viewport: { width: 1440, height: 900 } };
export const field = (page: Page, name: string) => page.locator(`[name="${name}"]`);
export const slider = (page: Page, name: string) => page.getByRole("slider", { name, exact: true });
export const equilibrium = async (page: Page) =>
  Number((await page.getByText(/ρ∞\* = /).textContent()).split("= ")[1]);

/** The configuration that the address holds. */
export async function inAddress(page: Page) {
  const fragment = await page.evaluate(() => location.hash);
  return JSON.parse(String(inflateRawSync(Buffer.from(fragment.slice(4), "base64url"))));
}

/** Red, green and blue at a place on the map of f, given as shares from its left and its top. */
export function colourAt(page: Page, across: number, down: number) {
  return page
    .locator("#viewer canvas")
    .first()
    .evaluate(
      (canvas: HTMLCanvasElement, [x, y]) => {
        // From a copy, since reading a canvas often makes the browser complain.
        const pen = new OffscreenCanvas(1, 1).getContext("2d");
        pen.drawImage(
          canvas,
          -Math.round(52 + x * (canvas.width - 62)),
          -Math.round(7 + y * (canvas.height - 41)),
        );
        return [...pen.getImageData(0, 0, 1, 1).data.subarray(0, 3)];
      },
      [across, down],
    );
}

/** From the first frame of a run that is paused, to its last. Warnings that arise on the way are then shown. */
export async function playToEnd(page: Page) {
  await page.getByText("t = 0.00").waitFor();
  const end = Number(await field(page, "time.end").inputValue());
  await slider(page, "Time").fill("500");
  await page.getByText(`t = ${end.toFixed(2)}`, { exact: true }).waitFor();
}

/** The texts of all warnings and errors on the page. */
export async function complaints(page: Page) {
  return (await page.locator(".warning, .error").allTextContents()).filter(Boolean);
}

export async function copied(page: Page, button: string) {
  await page.getByRole("button", { name: button }).click();
  await page.getByText(/is copied|is selected/).waitFor();
  return page.locator("#copied").inputValue();
}
