/** The figures of a run, and `report.html`. */
import { diagnostics } from "../../index.js";
import { gridFor } from "../../model/grid.js";
import { isPaperSetting } from "../../model/uniformity.js";
import { plotAll } from "../../plot/all.js";
import { type Markup, markup } from "../../plot/markup.js";
import { captioned, page, table } from "../../plot/page.js";
import { type RunRecord, describeScheme, summaryRows } from "./summary.js";
import { version } from "../version.js";

const captions: Record<string, string> = {
  "phase-space": "The two distributions. Each panel has its own colour scale.",
  densities: "Their densities along the torus.",
  decay: "The distance from equilibrium, in the weighted norm and for each density.",
  entropies: "Entropies relative to equilibrium. Close to it they coincide.",
  spectrum:
    "The eigenvalues μ of the linearized scheme. The one at 0 is the conserved mass difference.",
};

const theoremNames = {
  linearDecay: "Decay of the linearized scheme",
  maximumPrinciple: "Maximum principle",
  nonlinearDecay: "Decay of the nonlinear scheme",
};

function theoremReport({ result }: RunRecord): Markup[] {
  const theorems = diagnostics.theorems(result);
  return (Object.keys(theoremNames) as (keyof typeof theorems)[]).map((key) => {
    const { conclusion, applies, hypotheses } = theorems[key];
    const rows = hypotheses.map(({ statement, holds, found }) => [
      holds ? "holds" : markup`<span class="fails">fails</span>`,
      statement,
      found,
    ]);
    return markup`<h3>${theoremNames[key]}: ${applies ? "applies" : "does not apply"}</h3>
<p>It says that ${conclusion}.</p>${table(rows, ["Verdict", "Hypothesis", "Here"])}`;
  });
}

export function createReport(record: RunRecord): { figures: Record<string, string>; html: string } {
  const { source, result, spectrum, status } = record;
  const figures = plotAll(result, spectrum);
  const config = JSON.stringify(
    result.config,
    (_, value: unknown) =>
      Array.isArray(value) && value.length > 12
        ? `${value.length} values; see summary.json`
        : value,
    2,
  );
  const notes = [
    ...(status === "failed" ? ["The solve failed; these are the results up to then"] : []),
    ...result.warnings.map(({ message }) => `Warning: ${message}`),
  ];
  const body = markup`<p>The ${describeScheme(result.config)}. Computed by kinreact ${version}.</p>
${notes.map((note) => markup`<p class="fails">${note}.</p>`)}
<h2>Results</h2>${table(Object.entries(summaryRows(record)))}
<h2>Figures</h2>${Object.entries(figures).map(([name, svg]) => captioned(svg, captions[name]))}
${isPaperSetting(result.config, gridFor(result.config)) && markup`<h2>The paper's theorems</h2>${theoremReport(record)}`}
<h2>Configuration</h2><pre>${config}</pre>`;
  return { figures, html: page(`kinreact: ${source}`, body) };
}
