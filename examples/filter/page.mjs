const [WIDTH, HEIGHT] = [1200, 800];
const worker = new Worker(new URL("./worker.mjs", import.meta.url));
const radius = document.getElementById("radius");
const canvas = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d", { willReadFrequently: true });

for (let index = 0; index < 96; index++) {
  canvas.fillStyle = `hsl(${index * 47} 70% ${index % 2 ? 40 : 65}%)`;
  canvas.fillRect((index % 12) * 100, Math.floor(index / 12) * 100, 100, 100);
}
Object.assign(canvas, { font: "bold 200px sans-serif", textAlign: "center", fillStyle: "white" });
canvas.fillText("asc-loader", WIDTH / 2, HEIGHT / 2 + 70);

let [busy, outdated] = [false, false];

function filter() {
  outdated = busy;
  if (busy) return;
  busy = true;
  worker.postMessage({
    image: canvas.getImageData(0, 0, WIDTH, HEIGHT),
    radius: radius.valueAsNumber,
  });
}

worker.onmessage = ({ data }) => {
  for (const [name, { image, milliseconds }] of Object.entries(data)) {
    document.querySelector(`#${name} canvas`).getContext("2d").putImageData(image, 0, 0);
    document.querySelector(`#${name} output`).value = `${milliseconds.toFixed(1)} ms`;
  }
  busy = false;
  if (outdated) filter();
};

radius.oninput = filter;
document.getElementById("picture").onchange = async ({ target: { files } }) => {
  if (files.length === 0) return;
  canvas.drawImage(await createImageBitmap(files[0]), 0, 0, WIDTH, HEIGHT);
  filter();
};
filter();
