const { build } = require("../support/build");
const { project } = require("../support/project");
const { load } = require("../support/run");

const folder = project({}, { fixture: "values" });

describe.each([
  ["incremental", {}],
  ["production", { mode: "production" }],
  ["minimal", { options: { runtime: "minimal" } }],
])("under load, with %s", (variant, settings) => {
  let bundle;
  beforeAll(async () => (bundle = load(await build(folder, settings))));

  /** Memory has levelled off if ten times the work that it has seen needs no more than double. */
  async function expectLevel(rounds, work) {
    const wasm = await bundle.default();
    const run = (count) => {
      for (let round = 0; round < count; round++) {
        work(wasm, round);
        if (variant === "minimal") wasm.__collect();
      }
      return wasm.memory.buffer.byteLength;
    };
    const early = run(rounds / 10);
    expect(run(rounds)).toBeLessThanOrEqual(2 * early);
    return wasm;
  }

  test("many calls with several long strings", () =>
    expectLevel(3000, (wasm, round) => {
      const parts = ["a", "é", "\ud800"].map((unit, index) =>
        unit.repeat(2000 + ((round * 37 + index * 911) % 3000)),
      );
      if (wasm.join(...parts) !== parts.join("")) throw new Error(`wrong in round ${round}`);
    }));

  test("100,000 records from the smallest memory", async () => {
    const entries = Array.from({ length: 100_000 }, (_, id) => ({ id, name: `entry ${id}` }));
    const wasm = await bundle.default();
    expect(wasm.memory.buffer.byteLength).toBe(65536);
    const sizes = [];
    for (let round = 0; round < 8; round++) {
      expect(JSON.stringify(wasm.echoEntries(entries)) === JSON.stringify(entries)).toBe(true);
      if (variant === "minimal") wasm.__collect();
      sizes.push(wasm.memory.buffer.byteLength);
    }
    expect(sizes[7]).toBe(sizes[4]);
  });

  test("failed calls leave nothing held, and no frames on the stack", async () => {
    const long = "x".repeat(2000);
    const wasm = await expectLevel(10_000, (wasm) => {
      const failures = [
        () => wasm.join(long, long, 3),
        () => wasm.fail(long, "!"),
        () => wasm.trap(long),
        () => wasm.failPlainly(1),
      ];
      for (const failure of failures) {
        let message = "did not throw";
        try {
          failure();
        } catch (error) {
          ({ message } = error);
        }
        if (!/parameter c|^x+! at|unreachable|^1 at/.test(message)) throw new Error(message);
      }
    });
    expect(wasm.join("a", "b", "c")).toBe("abc");
  });
});
