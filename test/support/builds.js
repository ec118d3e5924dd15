/** The ways of building that must all give the same values. `hidden` globals are taken away. */
const BUILDS = [
  ["development", {}],
  ["production", { mode: "production" }],
  ["the minimal runtime", { options: { runtime: "minimal" } }],
  ["the stub runtime", { options: { runtime: "stub" } }],
  [
    "shared memory",
    { options: { importMemory: true, sharedMemory: true, maximumMemory: 4096, enable: "threads" } },
  ],
  ["the fallback", { options: { fallback: true }, hidden: ["WebAssembly"] }],
];

module.exports = { BUILDS };
