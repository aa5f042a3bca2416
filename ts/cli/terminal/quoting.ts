/** A path as it must be typed into the user's shell. */
export function quoted(
  path: string,
  { platform, env }: Pick<NodeJS.Process, "platform" | "env"> = process,
): string {
  const plain = path.startsWith("-") ? `./${path}` : path;
  // Git Bash and Cygwin set SHELL; cmd and PowerShell do not.
  if (platform !== "win32" || /sh(\.exe)?$/.test(env.SHELL ?? "")) {
    return /^[\w./+:,@-]+$/.test(plain) ? plain : `'${plain.replaceAll("'", `'\\''`)}'`;
  }
  if (/^[\w./\\+:-]+$/.test(plain)) return plain;
  // Both take double quotes, but PowerShell expands $ and ` within them. Only cmd sets PROMPT.
  if (/[$`]/.test(plain) && env.PROMPT === undefined) return `'${plain.replaceAll("'", "''")}'`;
  // A backslash before the closing quote would escape it.
  return `"${plain.replace(/\\+$/, "")}"`;
}
