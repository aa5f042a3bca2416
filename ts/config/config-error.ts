/** Bad input. The message names the key, the value and the cure. */
export class ConfigError extends Error {
  override readonly name = "ConfigError";
  /** The offending key, such as `"grid.nv"`. Empty when the fault lies with the whole input. */
  readonly path: string;

  constructor(path: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.path = path;
  }
}
