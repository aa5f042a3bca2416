/** The figures and the report of a run, or of a steady state. */
import { diagnostics, type Result, type SteadyState } from "../../index.js";
import { gridFor } from "../../model/grid.js";
import { isPaperSetting } from "../../model/uniformity.js";
import { plotSteadyState } from "../../plot/densities.js";
import { type Markup, markup } from "../../plot/markup.js";
import { captioned, folded, page, table } from "../../plot/page.js";
import { plotPhaseSpace } from "../../plot/phase-space.js";
import { describeKind } from "./accuracy.js";
import { describeProblem, describeScheme } from "./description.js";
import { type RunRecord, summaryRows } from "./summary.js";
import { version } from "../version.js";

const captions: Record<string, string> = {
  "phase-space": "The two distributions. Each panel has its own colour scale.",
  densities: "Their densities along the domain.",
  decay: "The distance from equilibrium, in the weighted norm and for each density.",
  sources: "The generation and the inflows that depend on time.",
  currents: "The currents Σ w v f and Σ w v g through the open walls, positive to the right.",
  steady: "The densities and the currents along the domain.",
  "steady-phase-space": "The two distributions. Each panel has its own colour scale.",
  entropies: "Entropies relative to equilibrium. Close to it they coincide.",
  observables: "The integrals over phase space that the configuration asks for.",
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

interface Report {
  figures: Record<string, string>;
  html: string;
}

interface Contents extends Pick<Report, "figures"> {
  source: string;
  scheme: string;
  /** What is said if the solve failed. */
  failure: string | false;
  rows: Record<string, string>;
  appendix?: Markup | false;
}

function report(
  { config, warnings }: Pick<Result, "config" | "warnings">,
  contents: Contents,
): Report {
  const { source, scheme, failure, rows, figures, appendix } = contents;
  const text = JSON.stringify(
    config,
    (_, value: unknown) =>
      Array.isArray(value) && value.length > 12
        ? `${value.length} values; see the JSON file`
        : value,
    2,
  );
  const notes = [
    ...(failure ? [failure] : []),
    ...warnings.map(({ message }) => `Warning: ${message}`),
  ];
  const body = markup`<p>The ${scheme}. Computed by kinreact ${version}.</p>
${notes.map((note) => markup`<p class="fails">${note}.</p>`)}
<h2>Results</h2>${table(Object.entries(rows))}
<h2>Figures</h2>${Object.entries(figures).map(([name, svg]) => captioned(svg, captions[name]))}
${appendix}
${folded("Configuration", markup`<pre>${text}</pre>`)}`;
  return { figures, html: page(`kinreact: ${source}`, body) };
}

export function createReport(record: RunRecord, figures: Report["figures"]): Report {
  const { source, result, status } = record;
  return report(result, {
    source,
    scheme: `${describeScheme(result.config)}: ${describeKind(record.verdict?.answer)}`,
    rows: summaryRows(record),
    figures,
    failure: status === "failed" && "The solve failed; these are the results up to then",
    appendix:
      isPaperSetting(result.config, gridFor(result.config)) &&
      markup`<h2>The paper's theorems</h2>${theoremReport(record)}`,
  });
}

export function createSteadyReport(
  source: string,
  steady: SteadyState,
  rows: Record<string, string>,
  hasFailed: boolean,
): Report {
  const { accuracy, warnings } = steady;
  return report(steady, {
    source,
    scheme: `steady state of the ${describeProblem(steady.config)}: ${describeKind(accuracy ? { accuracy, warnings } : undefined)}`,
    rows,
    figures: { steady: plotSteadyState(steady), "steady-phase-space": plotPhaseSpace(steady) },
    failure: hasFailed && "No steady state was found; this is the best state that was reached",
  });
}
