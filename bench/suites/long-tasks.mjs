// Whether the element keeps the page's thread free while it plays.
import { openTab } from "../contenders/tab.mjs";

/** @typedef {{ seconds: number, frames: number, longTasks: number[] }} Playing */

/**
 * Runs in the page.
 * @param {{ script: string, nx: number, nv: number }} request
 * @returns {Promise<Playing>}
 */
async function play({ script, nx, nv }) {
  await import(script);
  const element = document.createElement("kinreact-simulation");
  element.config = { preset: "test3", grid: { nx, nv } };
  /** @type {(name: string) => Promise<unknown>} */
  const next = (name) => new Promise((resolve) => element.addEventListener(name, resolve));
  /** @type {number[]} */
  const longTasks = [];
  const observer = new PerformanceObserver((list) =>
    longTasks.push(...list.getEntries().map(({ duration }) => duration)),
  );
  let frames = 0;
  element.addEventListener("progress", () => frames++);
  document.body.replaceChildren(element);
  element.play();
  await next("progress");
  observer.observe({ type: "longtask" });
  const start = performance.now();
  await next("done");
  const seconds = (performance.now() - start) / 1000;
  // The last task is reported only after it has ended.
  await new Promise((resolve) => setTimeout(resolve, 200));
  observer.disconnect();
  return { seconds, frames, longTasks };
}

/** @returns {Promise<Record<string, Playing>>} */
export async function measurePlaying() {
  const tab = await openTab();
  if (typeof tab === "string") return {};
  try {
    const script = "/element.js";
    return {
      "101x32": await tab.page.evaluate(play, { script, nx: 101, nv: 32 }),
      "1001x128": await tab.page.evaluate(play, { script, nx: 1001, nv: 128 }),
    };
  } finally {
    await tab.close();
  }
}
