// Draws the README's chart: how many times faster than JavaScript each program runs.
const fs = require("node:fs");
const path = require("node:path");

const [WIDTH, LEFT, RIGHT, TOP, ROW, BAR] = [720, 250, 40, 92, 30, 11];
const [SLOWEST, FASTEST] = [1 / 3, 16];
const TICKS = {
  "2× slower": 1 / 2,
  same: 1,
  "2× faster": 2,
  "4× faster": 4,
  "8× faster": 8,
};
const COLORS = ["#0b63b8", "#e08a1e"];

/** The scale is logarithmic, so that twice as fast and twice as slow get bars of one length. */
const xOf = (ratio) =>
  Math.round(
    LEFT + ((WIDTH - LEFT - RIGHT) * Math.log(ratio / SLOWEST)) / Math.log(FASTEST / SLOWEST),
  );
const text = (x, y, content, attributes = "") =>
  `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;

function bar(ratio, y, color) {
  const [x, middle] = [xOf(ratio), xOf(1)];
  const label = `${Math.max(ratio, 1 / ratio).toFixed(1)}×`;
  return [
    `<rect x="${Math.min(x, middle)}" y="${y}" width="${Math.max(1, Math.abs(x - middle))}" height="${BAR}" fill="${color}"/>`,
    text(
      x + (ratio < 1 ? -4 : 4),
      y + BAR - 1,
      label,
      `font-size="11" text-anchor="${ratio < 1 ? "end" : "start"}"`,
    ),
  ];
}

/** Each row is `{ about, ratios }`, with one ratio for each of `engines`. */
function drawChart(engines, rows) {
  const bottom = TOP + rows.length * ROW;
  const sorted = rows.toSorted((a, b) => b.ratios[0] - a.ratios[0]);
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" width="${WIDTH}" font-family="system-ui, sans-serif" font-size="13" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      16,
      28,
      "AssemblyScript with asc-loader, compared with the same code as JavaScript",
      'font-size="16" font-weight="bold"',
    ),
    ...engines.flatMap((engine, index) => [
      `<rect x="${16 + index * 90}" y="43" width="${BAR}" height="${BAR}" fill="${COLORS[index]}"/>`,
      text(33 + index * 90, 53, engine),
    ]),
    ...Object.entries(TICKS).flatMap(([label, ratio]) => [
      `<path d="M${xOf(ratio)} ${TOP - 6}V${bottom}" stroke="${ratio === 1 ? "#222" : "#ddd"}"/>`,
      text(xOf(ratio), TOP - 12, label, 'font-size="12" text-anchor="middle"'),
    ]),
    ...sorted.flatMap(({ about, ratios }, row) => [
      text(16, TOP + row * ROW + 16, about),
      ...ratios.flatMap((ratio, index) =>
        bar(ratio, TOP + row * ROW + index * (BAR + 1), COLORS[index]),
      ),
    ]),
    "</svg>\n",
  ];
  fs.writeFileSync(path.join(__dirname, "../docs/images/speed.svg"), parts.join("\n"));
}

module.exports = { drawChart };
