/** `main.ts` as one script. It expects the core in the constant `KINREACT_CORE`. */
export const source: string;
