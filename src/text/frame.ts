/** The most characters of one line that a code frame shows. Generated code can be one long line. */
const WIDTH = 120;

/**
 * Returns `name:line:column` for a range of `text`, and a code frame with its line and the line
 * before.
 */
export function locate(
  name: string,
  text: string,
  start: number,
  end = start,
): { place: string; frame: string } {
  const before = text.slice(0, start).split("\n");
  const number = before.length;
  const column = before[number - 1].length;
  const lineEnd = text.indexOf("\n", start);
  const line = text.slice(start - column, lineEnd < 0 ? undefined : lineEnd);

  const from = line.length > WIDTH ? Math.max(0, column - WIDTH / 2) : 0;
  const row = (marker: string, label: number | "", content: string): string =>
    `${marker} ${String(label).padStart(String(number).length)} | ${content}`.trimEnd();
  const shown = (content: string): string => content.slice(from, from + WIDTH);
  const indent = line.slice(from, column).replace(/[^\t]/g, " ");
  const length = Math.max(1, Math.min(end - start, line.length - column, from + WIDTH - column));

  const rows = [row(">", number, shown(line)), row(" ", "", indent + "^".repeat(length))];
  if (number > 1) rows.unshift(row(" ", number - 1, shown(before[number - 2])));
  return { place: `${name}:${number}:${column + 1}`, frame: rows.join("\n") };
}

/** A message with its place and code frame. */
export function pointAt(
  message: string,
  name: string,
  text: string,
  start: number,
  end = start,
): string {
  const { place, frame } = locate(name, text, start, end);
  return `${place} - ${message}\n\n${frame}`;
}
