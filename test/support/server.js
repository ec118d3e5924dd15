const http = require("node:http");

const TYPES = {
  js: "text/javascript",
  wasm: "application/wasm",
  map: "application/json",
  html: "text/html",
};

/** Headers that allow no `eval`, and no request to another origin. */
const STRICT = {
  "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'",
};
/** Headers that give a page shared memory, and its most precise clock. */
const ISOLATED = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

/**
 * Serves a build's assets on the loopback address, with a page at `/` that loads main.js.
 * An asset that is a pair is sent in two parts, with a pause.
 * `intercept(request, response)` returns true if it has answered.
 */
async function serve(assets, { headers = {}, intercept = () => false } = {}) {
  const requests = [];
  const server = http.createServer((request, response) => {
    const name =
      decodeURIComponent(new URL(request.url, "http://localhost").pathname.slice(1)) ||
      "index.html";
    requests.push(name);
    if (intercept(request, response)) return;
    const body = { "index.html": '<!doctype html><script src="main.js"></script>', ...assets }[
      name
    ];
    response.writeHead(body ? 200 : 404, {
      "content-type": TYPES[name.split(".").pop()] ?? "text/plain",
      ...headers,
    });
    if (!Array.isArray(body)) return response.end(body);
    response.write(body[0]);
    setTimeout(() => response.end(body[1]), 300);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    requests,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

module.exports = { ISOLATED, STRICT, serve };
