// Runs a configuration some times in a new process, and prints the memory that it took.
//   node bench/suites/footprint.mjs <config as JSON> <runs>

/** @type {WebAssembly.Memory[]} */
const memories = [];
const { instantiate } = WebAssembly;
Object.assign(WebAssembly, {
  /** @type {(module: WebAssembly.Module, imports: WebAssembly.Imports) => Promise<unknown>} */
  async instantiate(module, imports) {
    const instance = await instantiate(module, imports);
    memories.push(/** @type {WebAssembly.Memory} */ (instance.exports.memory));
    return instance;
  },
});

const { simulate } = await import("kinreact");
const wasmBytes = () => memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0);
const config = JSON.parse(process.argv[2]);
const { final } = await simulate(config);
const first = wasmBytes();
for (let run = 1; run < Number(process.argv[3]); run++) await simulate(config);
const peak = 1024 * process.resourceUsage().maxRSS;
console.log(JSON.stringify({ unknowns: 2 * final.f.length, first, last: wasmBytes(), peak }));
