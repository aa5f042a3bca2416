/** The source of each entry of the package. */
export const entries = {
  index: "ts/index.ts",
  formats: "ts/formats/index.ts",
  plot: "ts/plot/index.ts",
  studies: "ts/studies/index.ts",
  worker: "ts/web/worker/index.ts",
  element: "ts/web/element/index.ts",
};
