/** The presets beyond the paper's tests. Each shows one effect, and is quick enough to play live. */
import type { Config } from "./schema.js";

const slab = {
  space: { method: "dg", degree: 3 },
  time: { method: "esdirk4", tolerance: 1e-4 },
} as const;

export const scenes = {
  beams: {
    parameters: { speed: 1.5, rate: 0.15 },
    reaction: { generation: "rate", recombination: "rate" },
    chi1: "exp(-v^2/4)",
    chi2: "exp(-v^2/4)",
    space: { method: "fourier" },
    grid: { nx: 48, nv: 224, length: "2*pi", vMax: 5 },
    initial: {
      f: "0.3*chi1 + exp(4*(cos(x - 2) - 1))*(exp(-(v - speed)^2) + exp(-(v + speed)^2))",
      g: "0.3*chi2 + exp(4*(cos(x - 4.5) - 1) - v^2/3)",
    },
    time: { end: 14, tolerance: 1e-6, dtMax: 0.04, saveAt: [0, 0.5, 1.5, 3, 6, 14] },
  },
  "phase-mixing": {
    parameters: { amplitude: 0.9 },
    reaction: { generation: 0, recombination: 0 },
    chi2: "exp(-2*v^2)",
    space: { method: "fourier" },
    grid: { nx: 12, nv: 256, length: "2*pi", vMax: 6 },
    initial: { f: "chi1*(1 + amplitude*cos(x))", g: "chi2*(1 + amplitude*cos(x))" },
    time: { end: 16, tolerance: 1e-6, dtMax: 0.04, saveAt: [0, 1, 2, 4, 8, 16] },
  },
  "diffusion-limit": {
    parameters: { height: 2 },
    epsilon: 0.01,
    space: slab.space,
    grid: { nx: 16, nv: 40, length: "2*pi", vMax: 5 },
    initial: {
      f: "chi1*(0.6 + height*exp(-4*(1 + cos(x))))",
      g: "chi2/(0.6 + height*exp(-4*(1 + cos(x))))",
    },
    time: { ...slab.time, end: 5, saveAt: [0, 0.05, 0.2, 0.5, 1.5, 5] },
  },
  "lit-slab": {
    parameters: { light: 10, doping: 3 },
    reaction: { generation: "1 + light*exp(-x)" },
    scattering: { f: 2, g: 4 },
    boundary: {
      left: { f: "doping*chi1", g: "chi2/doping" },
      right: { f: "chi1/doping", g: "doping*chi2" },
    },
    space: slab.space,
    grid: { nx: 16, nv: 64, length: 4, vMax: 5, faces: { smallest: 0.01 } },
    initial: { f: "chi1", g: "chi2" },
    time: { ...slab.time, end: 20, saveAt: [0, 0.1, 0.3, 1, 4, 20] },
  },
  "boundary-layer": {
    parameters: { collisions: 1 },
    reaction: { generation: 0, recombination: 0 },
    scattering: { f: "collisions", g: "5*collisions" },
    boundary: { left: "vacuum", right: { f: "chi1", g: "chi2" } },
    space: slab.space,
    grid: { nx: 16, nv: 64, length: 4, vMax: 5, faces: { smallest: 0.01 } },
    initial: { f: "chi1*tanh(3*x)", g: "chi2*tanh(3*x)" },
    time: { ...slab.time, tolerance: 1e-5, end: 30, saveAt: [0, 0.2, 0.6, 2, 8, 30] },
  },
  flash: {
    parameters: { lifetime: 3, surface: 0.2 },
    reaction: { generation: "6*(t < 0.5)*exp(-x)", recombination: 0.1 },
    scattering: { f: 1.5, g: 4 },
    absorption: { f: "1/lifetime", g: "1/lifetime" },
    boundary: { diffuse: "1 - surface" },
    space: slab.space,
    grid: { nx: 16, nv: 64, length: 3, vMax: 5, faces: { smallest: 0.004 } },
    initial: { f: 0, g: 0 },
    time: { ...slab.time, end: 10, dtMax: 0.2, saveAt: [0, 0.2, 0.5, 1, 4, 10] },
  },
  "slowest-mode": {
    parameters: { thickness: 3, collisions: 4 },
    scattering: { f: "collisions", g: "collisions" },
    boundary: { f: "chi1", g: "chi2" },
    space: slab.space,
    grid: { nx: 16, nv: 40, length: "thickness", vMax: 5, faces: { smallest: 0.03 } },
    initial: { f: "chi1*(1 + exp(-(6*x/thickness - 2)^2))", g: "chi2" },
    time: { ...slab.time, end: 30, dtMax: 0.5, saveAt: [0, 0.2, 0.6, 2, 8, 30] },
  },
} satisfies Record<string, Config>;
