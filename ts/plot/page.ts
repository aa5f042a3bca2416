/** A page that needs no other file and runs no script. */
import { Markup, markup } from "./markup.js";

/** Figures are drawn on white, and keep it on a dark page. What is wider than a phone scrolls within its own box. */
const style = `
:root { color-scheme: light dark; --page: #fff; --ink: #1c2430; --faint: #4a5568; --line: #e2e8f0; --shade: #f4f6f9; --link: #0060a0; --alarm: #a83800 }
@media screen and (prefers-color-scheme: dark) { :root { --page: #10141a; --ink: #e6ebf2; --faint: #a3afbf; --line: #2c3542; --shade: #1a2029; --link: #7cc0f2; --alarm: #ff9c7a } }
body { font: 16px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page); max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.7rem } h2 { font-size: 1.25rem; margin-top: 2.2rem } h3 { font-size: 1rem; margin-bottom: .3rem }
p, li, figcaption { max-width: 46rem } figure { margin: 1.8rem 0 } figcaption { color: var(--faint) } svg { width: 100%; height: auto; border-radius: 4px }
.scrolls { overflow-x: auto }
table { border-collapse: collapse } th, td { text-align: left; vertical-align: top; padding: .2rem 1.4rem .2rem 0; border-bottom: 1px solid var(--line) }
th { font-weight: 600 } pre { background: var(--shade); padding: 1rem; white-space: pre-wrap; overflow-wrap: anywhere } a { color: var(--link) }
details { margin-top: 2.2rem } summary { font-size: 1.25rem; font-weight: 700; cursor: pointer }
.fails { color: var(--alarm); font-weight: 600 }
@media screen and (width < 600px) { body { margin: 1rem auto; padding: 0 .6rem } table { font-size: 13px } th, td { padding-right: .45rem } ul { padding-left: 1.2rem } }
@media print { .scrolls > div { min-width: 0 !important } }`;

/** A figure of one chart is at most this wide, and shrinks to fit a phone. */
const ONE_CHART = 700;
/** A wider one keeps this share of its size, at which its text can still be read, and scrolls. */
const LEAST_SCALE = 0.6;

/** It takes the focus, so that the keyboard can scroll it too. */
function scrolling(content: Markup): Markup {
  return markup`<div class="scrolls" tabindex="0">${content}</div>`;
}

export function page(title: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(style)}</style>
<main><h1>${title}</h1>
${body}
</main>
</html>
`.source;
}

/** Rows whose first cell is their heading. */
export function table(rows: (string | Markup)[][], header?: string[]): Markup {
  const head =
    header && markup`<tr>${header.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr>\n`;
  const body = rows.map(
    ([first, ...rest]) =>
      markup`<tr><th scope="row">${first}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );
  return scrolling(markup`<table>\n${head}${body}</table>\n`);
}

/** @param svg One of this folder's figures. */
export function captioned(svg: string, caption: string | Markup): Markup {
  const width = Number(/ width="([\d.]+)"/.exec(svg)?.[1]);
  const least = width > ONE_CHART ? Math.round(LEAST_SCALE * width) : 0;
  const limits = `min-width: ${least}px; max-width: ${width}px`;
  // The figure is one image with a title. Plot's labels of its parts have no role, which a page does not allow.
  const image = new Markup(svg.replace(/ aria-label="[\w -]*"/g, ""));
  const picture = scrolling(markup`<div style="${limits}">${image}</div>`);
  return markup`<figure>${picture}<figcaption>${caption}</figcaption></figure>\n`;
}

/** A section that is closed until its title is clicked. */
export function folded(title: string, content: Markup): Markup {
  return markup`<details><summary>${title}</summary>${content}</details>\n`;
}
