import { allocate } from "asc-loader/runtime";
import instantiate from "./assembly/life.ts";

const GLIDER_GUN = [
  "........................#...........",
  "......................#.#...........",
  "............##......##............##",
  "...........#...#....##............##",
  "##........#.....#...##..............",
  "##........#...#.##....#.#...........",
  "..........#.....#.......#...........",
  "...........#...#....................",
  "............##......................",
];

const element = (id) => document.getElementById(id);
const canvas = element("board");
const { width, height } = canvas;

const wasm = await instantiate();
const life = new wasm.Life(width, height);
// The pixels live in the module's memory, so painting them copies nothing.
const pixels = allocate(wasm, Uint8ClampedArray, width * height * 4);
let running = !matchMedia("(prefers-reduced-motion: reduce)").matches;

function show() {
  life.paint(pixels);
  canvas.getContext("2d").putImageData(new ImageData(pixels.view, width), 0, 0);
  element("generation").value = life.generation;
  element("population").value = life.population;
  element("play").textContent = running ? "Pause" : "Play";
}

const actions = {
  play: () => (running = !running),
  step: () => life.step(),
  random: () => life.scatter(0.25),
  clear: () => life.scatter(0),
  gun() {
    life.scatter(0);
    life.draw(8, 8, GLIDER_GUN);
  },
};
for (const [id, action] of Object.entries(actions)) {
  element(id).onclick = () => {
    action();
    show();
  };
}

canvas.onpointerdown = canvas.onpointermove = ({ buttons, offsetX, offsetY }) => {
  if (!buttons) return;
  const scale = width / canvas.clientWidth;
  life.draw(offsetX * scale, offsetY * scale, ["##", "#."]);
  show();
};

actions.random();
show();
setInterval(() => {
  if (!running) return;
  life.step();
  show();
}, 50);
