import { diverging, viridis } from "../../plot/colours.js";

function ramp(colourAt: (share: number) => number[]): string {
  const stops = [0, 0.25, 0.5, 0.75, 1].map((share) => `rgb(${colourAt(share).join(",")})`);
  return `linear-gradient(to right, ${stops.join(", ")})`;
}

/**
 * By default the viewer has the text colour and the background of its page, light or dark. A container has no width of
 * its own, so it is given one for parents that shrink to fit. The transition tells the viewer when its colours change.
 */
export const viewerStyle = `
:host { display: block; container-type: inline-size; contain-intrinsic-inline-size: min(760px, 100vw - 32px); min-width: 0; max-width: 100%; color: var(--kinreact-color, inherit); background: var(--kinreact-background, transparent); font-family: var(--kinreact-font, system-ui, sans-serif); font-size: 14px; line-height: 1.4 }
:host([hidden]), [hidden] { display: none !important }
.panels { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 10px 18px }
.panels + .panels { margin-top: 10px }
.loading figure { position: relative }
.loading figure::after { content: "Loading…"; position: absolute; inset: 28px 10px 34px 52px; display: grid; place-items: center; background: color-mix(in srgb, currentColor 7%, transparent) }
canvas, .key i { transition: color 1ms }
.stale canvas { opacity: 0.3 }
.keys { display: flex; flex-wrap: wrap; justify-content: end; gap: 0 12px; width: 100% }
figure { margin: 0; display: flex; flex-direction: column; justify-content: end }
figcaption { display: flex; flex-wrap: wrap; align-items: center; gap: 0 12px; margin: 0 10px 2px 52px }
b { font-weight: 600; margin-right: auto }
canvas { display: block; width: 100%; height: var(--kinreact-panel-height, 200px) }
canvas[tabindex] { cursor: crosshair }
.key { font-size: 12px; white-space: nowrap; font-variant-numeric: tabular-nums }
.key i { display: inline-block; width: 16px; margin-right: 4px; vertical-align: middle; border-top: 2px solid }
.key .ramp { width: 56px; height: 8px; margin: 0 4px; border: 0; border-radius: 2px; background: ${ramp(viridis)} }
[data-view="deviation"] .key .ramp { background: ${ramp(diverging)} }
.key .dashed { width: 22px; border-top-style: dashed }
.key .dotted { border-top-style: dotted }
.first { color: var(--kinreact-f, #2b8ccd) }
.second { color: var(--kinreact-g, #e0701a) }
.key .limit { border-top: 4px solid #8888 }
.controls { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 10px; margin-bottom: 14px }
button, select { font: inherit; color: inherit; background: color-mix(in srgb, currentColor 7%, transparent); border: 1px solid color-mix(in srgb, currentColor 30%, transparent); border-radius: 6px; padding: 0 12px; height: 34px }
button { min-width: 70px; cursor: pointer }
button:hover { background: color-mix(in srgb, currentColor 14%, transparent) }
option { color: CanvasText; background: Canvas }
input { accent-color: var(--kinreact-accent, var(--kinreact-f, #2b8ccd)) }
input[type="range"] { flex: 1 1 90px; min-width: 0; height: 28px }
label { display: flex; align-items: center; gap: 3px; white-space: nowrap }
:focus-visible { outline: 2px solid var(--kinreact-f, #2b8ccd); outline-offset: 2px }
.readout { display: flex; gap: 10px; font-variant-numeric: tabular-nums; white-space: nowrap }
.readout span:first-child { min-width: 5em }
.notice { margin: 0 0 12px; padding: 6px 10px; border-left: 3px solid var(--kinreact-g, #e0701a); overflow-wrap: anywhere }
.notice:empty { display: none }
@container (width < 500px) {
  .controls { gap: 2px 6px; margin-bottom: 6px }
  button, select { min-width: 0; padding: 0 8px }
  .readout { margin-left: auto }
  .panels { grid-template-columns: repeat(var(--columns, 1), minmax(0, 1fr)); gap: 6px 0 }
  .maps figcaption { height: 20px; margin-left: 8px; gap: 0 6px; font-size: 13px }
  .key .ramp { width: 28px }
}
`;
