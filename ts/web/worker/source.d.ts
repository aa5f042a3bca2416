/** A file that exports `createService`, as the script of a worker. It expects the core in the constant `KINREACT_CORE`. */
declare module "*?worker" {
  export const source: string;
}
