// The playground's opening scene: whether it keeps the page free, and how soon it answers a slider.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createSimulation } from "kinreact";
import { root } from "../../scripts/process.mjs";
import { openTab } from "../contenders/tab.mjs";
import { race } from "./timing.mjs";

/**
 * Runs in the page, for one loop of the film.
 * @returns {Promise<import("./long-tasks.mjs").Playing>}
 */
async function watch() {
  const time = document.querySelector("#viewer")?.shadowRoot?.querySelector(".readout span");
  /** @type {number[]} */
  const longTasks = [];
  let frames = 0;
  new PerformanceObserver((list) =>
    longTasks.push(...list.getEntries().map(({ duration }) => duration)),
  ).observe({ type: "longtask" });
  if (time) new MutationObserver(() => frames++).observe(time, { childList: true });
  const seconds = 11;
  await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  return { seconds, frames, longTasks };
}

/**
 * Runs in the page. It moves a slider while the film plays, and waits for a frame with the new equilibrium.
 * @param {number} move
 * @returns {Promise<{ milliseconds: number }>}
 */
async function slide(move) {
  const readout = document
    .querySelector("#viewer")
    ?.shadowRoot?.querySelector(".readout span + span");
  const slider = document.querySelector("#sliders input");
  if (!readout || !(slider instanceof HTMLInputElement)) throw new Error("the page has changed");
  await new Promise((resolve) => setTimeout(resolve, 100));
  // Faster beams lose more of their mass beyond vMax, which moves ρ∞*.
  slider.valueAsNumber = move % 2 ? 200 : 50;
  const start = performance.now();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await new Promise((resolve) =>
    new MutationObserver(resolve).observe(readout, { childList: true }),
  );
  await new Promise(requestAnimationFrame);
  return { milliseconds: performance.now() - start };
}

export async function measurePlayground() {
  const tab = await openTab();
  if (typeof tab === "string") return undefined;
  const server = spawn(process.execPath, ["dist/cli.js", "serve", "--port", "0"], { cwd: root });
  const simulation = await createSimulation({ preset: "beams" });
  try {
    const [site] = /http:\S+\//.exec(String(await once(server.stdout, "data"))) ?? [""];
    await tab.page.goto(site);
    await tab.page.getByText(/^t = /).waitFor();
    const playing = await tab.page.evaluate(watch);
    let moves = 0;
    const times = await race({
      "one step": () => {
        const start = performance.now();
        simulation.step();
        return Promise.resolve({ milliseconds: performance.now() - start });
      },
      "from a slider to its frame": () => tab.page.evaluate(slide, ++moves),
    });
    return { playing, times };
  } finally {
    simulation.dispose();
    server.kill();
    await tab.close();
  }
}
