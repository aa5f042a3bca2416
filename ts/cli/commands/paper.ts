/** `kinreact paper`: the eight figures of the paper's section 6, and a page about them. */
import { join } from "node:path";
import { fluxes, paperTests } from "../../config/schema.js";
import { lastMode } from "../../config/space.js";
import { diagnostics, type Result, simulate, spectrum } from "../../index.js";
import { viscosity } from "../../model/flux.js";
import { plotComparison, plotDensities, plotPhaseSpace } from "../../plot/index.js";
import { fluxNames, short } from "../../plot/labels.js";
import { type Markup, markup } from "../../plot/markup.js";
import { captioned, page, table } from "../../plot/page.js";
import { extent } from "../../plot/thinning.js";
import { writeWhole } from "../storage/disk.js";
import { FigureWriter } from "../storage/figures.js";
import { claim, requireAvailable } from "../storage/folder.js";
import { version } from "../version.js";

type Runs = Record<(typeof fluxes)[number], Result>;

const subjects = [
  "the linearized model, with the heavy-tailed profile for both species",
  "the linearized model, with the heavy-tailed and the oscillating profile",
  "the nonlinear model, with the Gaussian profile for both species",
  "the nonlinear model from random data, with the heavy-tailed and the oscillating profile",
];

function fittedText(result: Result): string {
  return diagnostics.fittedRate(result)?.rate.toFixed(3) ?? "none";
}

/**
 * The modes that may be the slowest. Mode 0 decays at min(ρ∞, 1/ρ∞) ≤ 1, and the viscosity a alone damps mode k
 * at 4a sin²(πk/nx)/Δx.
 */
function slowModes({ config, v }: Result): number[] {
  const { nx, nv, length } = config.grid;
  const damping = (k: number): number =>
    (4 * viscosity(config, v[nv / 2]) * Math.sin((Math.PI * k) / nx) ** 2 * nx) / length;
  return [...Array(lastMode(config) + 1).keys()].filter((k) => damping(k) <= 1);
}

async function comparison(runs: Runs): Promise<Markup> {
  const rows = fluxes.map(async (flux) => {
    const { config, rhoInf, history, massDrift } = runs[flux];
    const { discreteRate } = await spectrum(config, { rhoInf, modes: slowModes(runs[flux]) });
    const bound = diagnostics.constants(runs[flux]).rateBound;
    const figures = [history.distance[history.t.length - 1], massDrift].map((value) =>
      short(value, 2),
    );
    return [
      fluxNames[flux],
      fittedText(runs[flux]),
      discreteRate.toFixed(3),
      bound === null ? "none" : short(bound, 2),
      ...figures,
    ];
  });
  return table(await Promise.all(rows), [
    "Flux",
    "Fitted rate",
    "Exact rate",
    "The paper's bound",
    "Final distance",
    "Mass drift",
  ]);
}

/** Every figure in these sentences is measured by this command. */
async function differences([first, , third, fourth]: Runs[]): Promise<string[]> {
  const { rhoInf, config } = third["lax-friedrichs"];
  const torus = config.grid.length;
  const mass = config.grid.length * (rhoInf - 1 / rhoInf);
  const printed = (mass + Math.sqrt(mass * mass + 4 * torus)) / (2 * torus);
  const monotone = await simulate({ preset: "test1", lambda: null });
  let least = Infinity;
  await simulate(
    { preset: "test4", flux: "centered", time: { end: 2, saveAt: { every: 0.005 } } },
    { onSnapshot: ({ f, g }) => (least = Math.min(least, extent(f)[0], extent(g)[0])) },
  );
  const ending = ({ history, massDrift }: Result): string =>
    `ends at a distance of ${short(history.distance[history.t.length - 1], 2)} with a mass drift of ${short(massDrift, 1)}`;
  return [
    `The equilibrium. The paper's formula for ρ∞* lacks a square. Test 3 relaxes to ${rhoInf.toFixed(8)}, where the formula gives ${printed.toFixed(4)}.`,
    `The viscosity. λ = Δx/2Δt is not monotone at the paper's steps. Tests 1 and 2 use it; Tests 3 and 4 use the monotone λ = v*/2.`,
    `The rate depends on the flux. In Test 1 it is ${fluxes.map((flux) => `${fittedText(first[flux])} (${fluxNames[flux]})`).join(", ")}, and ${fittedText(monotone)} with λ = v*/2.`,
    `The centered flux does not stall in Test 3, as it does in the paper: it ${ending(third.centered)}.`,
    `Newton does not fail with the centered flux in Test 4: the run ${ending(fourth.centered)}. It does lose positivity, down to ${short(least, 2)}, and its late decay is slower.`,
    "The random data of Test 4 come from our own generator, so Figure 7 cannot match the paper's cell for cell.",
  ];
}

export async function paper({ out, force }: { out: string; force?: boolean }): Promise<void> {
  requireAvailable(out, "paper", { force });
  claim(out, "paper", { force });
  const tests: Runs[] = [];
  const writer = new FigureWriter(out);
  const sections = [] as Markup[];
  let count = 0;
  const numbered = async (svg: string, caption: string): Promise<Markup> => {
    const number = ++count;
    const name = `figure-${count}`;
    await writer.add(name, svg);
    return captioned(
      svg,
      markup`Figure ${number}. ${caption} <a href="${name}.svg">SVG</a>, <a href="${name}.png">PNG</a>`,
    );
  };

  for (const [n, preset] of paperTests.entries()) {
    const results = await Promise.all(fluxes.map((flux) => simulate({ preset, flux })));
    const runs = Object.fromEntries(fluxes.map((flux, k) => [flux, results[k]])) as Runs;
    tests.push(runs);
    const [plot, shown] =
      n === 0 ? [plotDensities, "densities"] : [plotPhaseSpace, "distributions"];
    const labelled = Object.fromEntries(fluxes.map((flux) => [fluxNames[flux], runs[flux]]));
    sections.push(markup`<h2>Test ${n + 1}: ${subjects[n]}</h2>
${await numbered(plot(runs["lax-friedrichs"]), `The ${shown}, with the Lax–Friedrichs flux.`)}
${await numbered(plotComparison(labelled), "The decay to equilibrium, with each flux.")}
${await comparison(runs)}`);
  }
  const body = markup`<p>The tests of Bessemoulin-Chatard, Laidin and Rey, <a href="https://arxiv.org/abs/2403.04699">Discrete hypocoercivity for a nonlinear kinetic reaction model</a>, computed by kinreact ${version}. A run decays faster than its exact rate while its data barely excite the slowest mode.</p>
<h2>Where these results differ from the paper's</h2><ul>${(await differences(tests)).map((item) => markup`<li>${item}</li>\n`)}</ul>
${sections}`;

  writeWhole(join(out, "index.html"), [page("The figures of section 6", body)]);
  await writer.finish();
  console.log(`Wrote 8 figures. Open ${join(out, "index.html")}`);
}
