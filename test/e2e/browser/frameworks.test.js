const { build } = require("../../support/build");
const { launchChromium } = require("../../support/chromium");
const { installed, project } = require("../../support/project");
const { serve } = require("../../support/server");

const folder = project(
  {
    "counter.ts": `export class Counter {
  label!: string;
  constructor(public n: i32) {}
  bump(): i32 { return ++this.n; }
}`,
    "react.js": `import { createElement as h, useEffect, useState } from "react";
      import { createRoot } from "react-dom/client";
      import { Counter } from "./counter.ts?named&sync";
      const Show = ({ counter }) => h("output", null, counter.n);
      function App() {
        const [counter, setCounter] = useState(() => new Counter(0));
        useEffect(() => () => counter[Symbol.dispose](), [counter]);
        return h("button", { onClick: () => setCounter(new Counter(counter.bump())) }, h(Show, { counter }));
      }
      createRoot(document.documentElement.appendChild(document.createElement("div"))).render(h(App));`,
    "vue.js": `import { createApp, h, ref } from "vue";
      import { Counter } from "./counter.ts?named&sync";
      const counter = ref(new Counter(0));
      function onClick() {
        const old = counter.value;
        counter.value = new Counter(old.bump());
        old[Symbol.dispose]();
      }
      createApp(() => h("button", { onClick }, h("output", counter.value.n)))
        .mount(document.documentElement.appendChild(document.createElement("div")));`,
  },
  {
    packages: Object.fromEntries(
      ["react", "react-dom", "vue"].map((name) => [name, installed(name)]),
    ),
  },
);

describe("in Chromium, in development mode", () => {
  test.each(["react", "vue"])(
    "%s keeps rendering objects whose predecessors are disposed of",
    async (name) => {
      const settings = { entry: `./${name}.js`, target: "web", output: { library: undefined } };
      const server = await serve((await build(folder, settings)).assets);
      const browser = await launchChromium();
      try {
        const [page, errors] = [await browser.newPage(), []];
        page.on("pageerror", ({ message }) => errors.push(message));
        await page.goto(server.url);
        for (const count of [1, 2, 3]) {
          await page.click("button");
          await page.waitForSelector(`output:text-is("${count}")`, { timeout: 10_000 });
        }
        expect(errors).toEqual([]);
      } finally {
        await Promise.all([browser.close(), server.close()]);
      }
    },
  );
});
