/** The lines of a text table. Only their places are kept, since there may be millions. */

/** A spreadsheet's errors, such as #N/A and #DIV/0!, are cells. */
const COMMENT = /(^"?|[\s,;])(?:#(?!N\/A|[A-Z/0]{3,5}[!?])|%|!|\/\/|```)(.*)/;

/** A typed array that grows as it is filled, outside the JavaScript heap. */
export class NumberList {
  length = 0;
  items = new Float64Array(1024);

  push(value: number): void {
    if (this.length === this.items.length) {
      const full = this.items;
      (this.items = new Float64Array(2 * this.length)).set(full);
    }
    this.items[this.length++] = value;
  }
}

/** Those with content, counted from 0. */
export class Lines {
  /** The number of each line that has delimiters and nothing else, up to a few. */
  readonly emptyRows: number[] = [];
  /** The whole-line comments near the top, by the numbers of their lines. */
  readonly comments = new Map<number, string>();
  private readonly starts = new NumberList();
  private readonly numbers = new NumberList();
  private readonly hasComments: boolean;

  constructor(private readonly whole: string) {
    this.hasComments = /[#%!`]|\/\//.test(whole);
    for (let start = 0, number = 1; start < whole.length; number++) {
      const line = this.lineFrom(start);
      const content = this.withoutComment(line);
      if (/[^\s,;|"]/.test(content)) {
        this.starts.push(start);
        this.numbers.push(number);
      } else if (content !== line) {
        if (this.length < 100) this.comments.set(number, COMMENT.exec(line)?.[2] ?? "");
      } else if (line.trim() !== "" && this.emptyRows.length < 100) this.emptyRows.push(number);
      start += line.length + 1;
    }
  }

  get length(): number {
    return this.starts.length;
  }

  text(n: number): string {
    return this.withoutComment(this.lineFrom(this.starts.items[n]));
  }

  /** Its number in the file, counted from 1. */
  number(n: number): number {
    return this.numbers.items[n];
  }

  private lineFrom(start: number): string {
    const end = this.whole.indexOf("\n", start);
    return this.whole.slice(start, end < 0 ? undefined : end);
  }

  private withoutComment(line: string): string {
    return this.hasComments ? line.replace(COMMENT, "") : line;
  }
}
