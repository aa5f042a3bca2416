/**
 * What a sweep keeps in its folder while it runs: its plan, and the runs that have ended.
 *
 * Each process appends to a journal of its own, so shards need no lock, even over a network. A line
 * that a kill has torn fails its checksum, and its run is taken again.
 */
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import * as v from "valibot";
import { resolveGoal } from "../../accuracy/goal.js";
import { type ConfigError, invalid, show, type Warning } from "../../config/errors.js";
import { isLackOfMemory } from "../../config/machine.js";
import { asksForAccuracy, withPaperDefault } from "../../config/method.js";
import type { Config } from "../../config/schema.js";
import { isRecord } from "../../config/validate.js";
import { plainJson } from "../../formats/plain-json.js";
import { currentNames } from "../../simulation/history.js";
import { configOf, runCount, tiedKeys } from "../../studies/axes.js";
import type { Outcome } from "../../studies/outcome.js";
import type { SweepPlan } from "../../studies/sweep.js";
import { systemReason, writeFailure, writeOnce } from "./disk.js";
import { clear, makeFolder, requireFree, requireNoneInTheWay } from "./folder.js";
import { version } from "../version.js";

/** The folder within that of a sweep, where its runs are recorded. */
const JOURNALS = "sweep-runs";
const FORMAT_VERSION = 1;
const CURE = "choose another folder, or replace it with --force";
const BEGUN_EARLIER: Warning = {
  code: "earlier-default",
  message:
    "kinreact 0.1 began this sweep with the paper's scheme, so it is finished with that; for the " +
    `equation's answers, ${CURE}`,
};

const planSchema = v.object({
  formatVersion: v.number(),
  version: v.optional(v.string(), ""),
  id: v.string(),
  sweep: v.looseObject({ config: v.custom<Config>(isRecord) }),
});
const versionSchema = v.pick(planSchema, ["formatVersion"]);
const number = v.nullable(v.number());
const lineSchema = v.object({
  id: v.string(),
  index: v.pipe(v.number(), v.integer(), v.minValue(0)),
  rhoInf: number,
  distance: number,
  fittedRate: number,
  rate: number,
  discreteRate: number,
  mode: number,
  status: v.picklist(["ok", "failed"]),
  reason: v.nullable(v.string()),
  observables: v.exactOptional(v.record(v.string(), number)),
  error: v.exactOptional(number),
  equationRate: v.optional(number, null),
  ...v.entriesFromList([...currentNames, "rhoGInf", "residual"], v.exactOptional(v.number())),
  warnings: v.array(v.object({ code: v.string(), message: v.string() })),
});

function parse<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string,
): v.InferOutput<Schema> | undefined {
  try {
    return v.parse(schema, JSON.parse(text));
  } catch {
    return undefined;
  }
}

function checksum(text: string): string {
  return crc32(text).toString(16).padStart(8, "0");
}

/** The first key at which two sweeps differ, in words. The order of keys does not count. */
function difference(old: unknown, wanted: unknown, path: string): string | undefined {
  if (isRecord(old) && isRecord(wanted)) {
    const keys = [...new Set([...Object.keys(old), ...Object.keys(wanted)])];
    return keys
      .map((key) => difference(old[key], wanted[key], path ? `${path}.${key}` : key))
      .find(Boolean);
  }
  const [before, now] = [old, wanted].map((value) =>
    value === undefined ? "not set" : plainJson(value),
  );
  const cut = (text: string): string => (text.length > 70 ? `${text.slice(0, 67)}...` : text);
  return before === now ? undefined : `${path} is ${cut(before)} there and ${cut(now)} here`;
}

/** The accuracy and the budget, unless they are the default's. */
function goalOf({ config, budget }: SweepPlan): object {
  const goal = resolveGoal(config, budget);
  return goal.isDefault ? {} : { accuracy: goal.accuracy, budget: goal.budget };
}

export class SweepJournal {
  private readonly home: string;
  private readonly id: string;
  private readonly journal: string;
  /** What is left to do must be done by this. It is the one that was asked for, unless there is a warning. */
  readonly plan: SweepPlan;
  readonly warnings: Warning[] = [];

  /** Joins the sweep in the folder, or starts it. Any other sweep there is refused. */
  constructor(
    private readonly folder: string,
    plan: SweepPlan,
    options: { force?: boolean; figures?: boolean },
  ) {
    this.home = join(folder, JOURNALS);
    const path = join(this.home, "plan.json");
    const token = randomBytes(8).toString("hex");
    this.journal = join(this.home, `${token}.log`);
    const { config, axes, spectrumOnly, steady, modes = null } = plan;
    const vary = Object.fromEntries(axes.map(({ key, values }) => [key, values]));
    const together = tiedKeys(axes);
    const sweep = {
      keys: axes.map(({ key }) => key),
      vary,
      ...(together.length > 0 && { together }),
      spectrumOnly,
      ...(steady && { steady }),
      ...goalOf(plan),
      modes,
      config: { ...config, $schema: undefined, accuracy: undefined },
    };

    requireNoneInTheWay(folder, "sweep", options);
    if (options.force) this.erase();
    if (!fs.existsSync(path)) {
      // Another shard may be starting too, but only the gathering run writes these.
      requireFree(folder, "sweep", { figures: options.figures });
      makeFolder(this.home, folder);
      writeOnce(
        path,
        `${plainJson({ formatVersion: FORMAT_VERSION, version, id: token, sweep })}\n`,
      );
    }
    const text = this.read(path);
    const { formatVersion = 0 } = parse(versionSchema, text) ?? {};
    if (formatVersion > FORMAT_VERSION) {
      throw this.refusal(`holds a sweep of format version ${formatVersion}; upgrade kinreact`);
    }
    const stored = parse(planSchema, text);
    if (!stored)
      throw this.refusal(`holds a sweep whose ${JOURNALS}/plan.json is damaged; ${CURE}`);
    // All presets name their methods.
    const isPapers =
      stored.version.startsWith("0.1.") && !sweep.keys.includes("preset") && !config.accuracy;
    const asMeant = (each: Config): Config => (isPapers ? withPaperDefault(each) : each);
    const fault = difference(
      { ...stored.sweep, config: asMeant(stored.sweep.config) },
      JSON.parse(plainJson({ ...sweep, config: asMeant(sweep.config) })),
      "",
    );
    if (fault)
      throw this.refusal(`holds a different sweep: ${fault.replace(/^config\./, "")}; ${CURE}`);
    this.id = stored.id;
    this.plan = { ...plan, config: asMeant(config) };
    if (isPapers && asksForAccuracy(configOf(config, axes, 0))) this.warnings.push(BEGUN_EARLIER);
  }

  /** The runs that any process has ended, by their index. A lack of memory gives way to any other end. */
  outcomes(): Map<number, Outcome> {
    const outcomes = new Map<number, Outcome>();
    const journals = fs.readdirSync(this.home).filter((name) => name.endsWith(".log"));
    for (const name of journals.sort()) {
      for (const [, sum, text] of this.read(join(this.home, name)).matchAll(
        /([\da-f]{8}) (\{[^\r\n]*\})/g,
      )) {
        const line = sum === checksum(text) ? parse(lineSchema, text) : undefined;
        if (!line) continue;
        const { id, index, ...outcome } = line;
        const isOutdone = isLackOfMemory(outcome.reason) && outcomes.has(index);
        if (id === this.id && index < runCount(this.plan.axes) && !isOutdone)
          outcomes.set(index, outcome);
      }
    }
    return outcomes;
  }

  add(index: number, outcome: Outcome): void {
    const text = JSON.stringify({ id: this.id, index, ...outcome });
    try {
      fs.appendFileSync(this.journal, `${checksum(text)} ${text}\n`);
    } catch (cause) {
      throw writeFailure(this.journal, cause);
    }
  }

  private erase(): void {
    clear(this.folder, "sweep");
    const names = fs.existsSync(join(this.home, "plan.json")) ? fs.readdirSync(this.home) : [];
    for (const name of names.filter((each) => /^([\da-f]{16}\.log|plan\.json)$/.test(each))) {
      fs.rmSync(join(this.home, name), { force: true });
    }
  }

  private read(path: string): string {
    try {
      return new TextDecoder().decode(fs.readFileSync(path));
    } catch (cause) {
      throw this.refusal(
        `cannot be read at ${path}: ${systemReason(cause) ?? "it is too large"}; ${CURE}`,
      );
    }
  }

  private refusal(complaint: string): ConfigError {
    return invalid("--out", `${show(this.folder)} ${complaint}`);
  }
}
