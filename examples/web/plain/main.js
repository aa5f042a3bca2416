import { simulate } from "/node_modules/kinreact/dist/worker.js";

const { rhoInf } = await simulate({ preset: "test3" });
document.querySelector("output").textContent = `ρ∞* = ${rhoInf}`;
