import { diagnostics } from "kinreact";
import "kinreact/element";
import { formatCsv } from "kinreact/formats";
import { plotDecay } from "kinreact/plot";
import { simulate } from "kinreact/worker";

simulate({ preset: "test3" }).then((result) => {
  const { rate } = diagnostics.fittedRate(result);
  const figure = new Image();
  figure.alt = "The decay to equilibrium";
  figure.src = `data:image/svg+xml,${encodeURIComponent(plotDecay(result))}`;
  const table = formatCsv({ rhoInf: [result.rhoInf], rate: [rate] });
  document.querySelector("output").append(table, figure);
});
