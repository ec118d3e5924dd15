// Asks TypeScript what an editor asks: version 6 through tsserver, and version 7 through its language server.
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { fileURLToPath, pathToFileURL } = require("node:url");
const { installed } = require("./applications");

/** Both servers send each message after a header with its length. */
function connect(parameters, cwd, onMessage) {
  const server = spawn(process.execPath, parameters, { cwd, stdio: ["pipe", "pipe", "inherit"] });
  let pending = Buffer.alloc(0);
  server.stdout.on("data", (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    for (
      let head;
      (head = /^\s*Content-Length: (\d+)\r\n\r\n/.exec(pending.toString("latin1", 0, 99)));
    ) {
      const end = head[0].length + Number(head[1]);
      if (pending.length < end) return;
      onMessage(JSON.parse(pending.toString("utf8", head[0].length, end)));
      pending = pending.subarray(end);
    }
  });
  return server;
}

function tsserver(folder) {
  const waiting = [];
  const parameters = [
    installed("typescript/lib/tsserver.js"),
    "--disableAutomaticTypingAcquisition",
  ];
  const server = connect(parameters, folder, (message) =>
    waiting[message.request_seq]?.(message.body),
  );
  const send = (command, values) =>
    new Promise((resolve) =>
      server.stdin.write(
        `${JSON.stringify({ seq: waiting.push(resolve) - 1, command, arguments: values })}\n`,
      ),
    );
  const COMMANDS = {
    definition: (body) => body,
    references: (body) => body.refs,
    rename: (body) =>
      body.locs.flatMap(({ file, locs }) => locs.map((place) => ({ file, ...place }))),
  };
  return {
    open: (file) => void send("open", { file }),
    async ask(command, file, line, character) {
      const places = COMMANDS[command](
        await send(command, { file, line: line + 1, offset: character + 1 }),
      );
      return places.map(({ file: other, start }) => [other, start.line - 1, start.offset - 1]);
    },
    close: () => server.stdin.end(),
  };
}

async function languageServer(folder) {
  const waiting = [];
  const post = (message) => {
    const text = JSON.stringify({ jsonrpc: "2.0", ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  };
  const server = connect(
    [installed("typescript7/bin/tsc"), "--lsp", "--stdio"],
    folder,
    ({ id, method, result }) => {
      if (!method) waiting[id](result);
      else if (id !== undefined) post({ id, result: null });
    },
  );
  const send = (method, params) =>
    new Promise((resolve) => post({ id: waiting.push(resolve) - 1, method, params }));
  await send("initialize", {
    processId: process.pid,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  });
  post({ method: "initialized", params: {} });
  return {
    open(file) {
      const textDocument = {
        uri: pathToFileURL(file).href,
        languageId: "typescript",
        version: 1,
        text: fs.readFileSync(file, "utf8"),
      };
      post({ method: "textDocument/didOpen", params: { textDocument } });
    },
    async ask(command, file, line, character) {
      const question = {
        textDocument: { uri: pathToFileURL(file).href },
        position: { line, character },
      };
      const result = await send(`textDocument/${command}`, {
        ...question,
        newName: "renamed",
        context: { includeDeclaration: true },
      });
      const places = result?.changes
        ? Object.entries(result.changes).flatMap(([uri, edits]) =>
            edits.map((edit) => ({ uri, ...edit })),
          )
        : (result ?? []);
      return places.map(({ uri, range: { start } }) => [
        fileURLToPath(uri),
        start.line,
        start.character,
      ]);
    },
    close: () => server.stdin.end(),
  };
}

/** `ask(command, name, text)` asks at the start of a text in a file. Each answer is a file's name and the rest of a line. */
async function openEditor(name, folder) {
  const server = await (name === "typescript" ? tsserver : languageServer)(folder);
  const linesOf = (file) => fs.readFileSync(file, "utf8").split("\n");
  const opened = new Set();
  return {
    async ask(command, given, text) {
      const file = path.join(folder, given);
      if (!opened.has(file)) server.open(file);
      opened.add(file);
      const line = linesOf(file).findIndex((each) => each.includes(text));
      const places = await server.ask(command, file, line, linesOf(file)[line].indexOf(text));
      return [
        ...new Set(
          places.map(
            ([other, row, column]) =>
              `${path.basename(other)}: ${linesOf(other)[row].slice(column)}`,
          ),
        ),
      ].sort();
    },
    close: server.close,
  };
}

module.exports = { openEditor };
