/** A page that needs no other file and runs no script. */
import { Markup, markup } from "./markup.js";

const style = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.7rem; overflow-wrap: anywhere } h2 { font-size: 1.25rem; margin-top: 2.2rem } h3 { font-size: 1rem; margin-bottom: .3rem }
p, li, figcaption { max-width: 46rem } figure { margin: 1.8rem 0 } figcaption { color: #4a5568 } svg, img { max-width: 100%; height: auto }
table { border-collapse: collapse } th, td { text-align: left; vertical-align: top; padding: .2rem 1.4rem .2rem 0; border-bottom: 1px solid #e2e8f0 }
th { font-weight: 600 } pre { background: #f4f6f9; padding: 1rem; white-space: pre-wrap; overflow-wrap: anywhere } a { color: #0060a0 }
.fails { color: #a83800; font-weight: 600 }`;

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
  return markup`<table>\n${head}${body}</table>\n`;
}

/** @param svg One of this folder's figures. */
export function captioned(svg: string, caption: string | Markup): Markup {
  return markup`<figure>${new Markup(svg)}<figcaption>${caption}</figcaption></figure>\n`;
}
