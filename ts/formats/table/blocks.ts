/** MATLAB and Octave print a wide matrix in blocks, each under "Columns 1 through 6". */

const HEADING = /^[ \t]*Columns? \d+(?: (?:through|and) \d+)?:?[ \t]*$/m;

/** The same text with the blocks side by side, if they are equally high. */
export function joinBlocks(text: string): string {
  if (!HEADING.test(text)) return text;
  const [top, ...rest] = text.split(HEADING);
  const blocks = rest.map((block) => block.split("\n").filter((line) => /\w/.test(line)));
  if (blocks.some(({ length }) => length !== blocks[0].length)) return text;
  const rows = blocks[0].map((_, n) => blocks.map((block) => block[n]).join(" "));
  return `${top}\n\n${rows.join("\n")}`;
}
