import { random, seed } from "./random";

const WORDS = ["plain", "*strong*", "a<b", "fish&chips", "word", "_slanted_", "another", "text"];

function escapeHtml(text: string): string {
  let escaped = "";
  for (let i = 0; i < text.length; i++) {
    const letter = text.charAt(i);
    escaped += letter == "<" ? "&lt;" : letter == "&" ? "&amp;" : letter;
  }
  return escaped;
}

function inline(word: string): string {
  if (word.startsWith("*")) return "<b>" + word.slice(1, -1) + "</b>";
  return word.startsWith("_") ? `<i>${word.slice(1, -1)}</i>` : word;
}

class Page {
  html: string = "";
  add(tag: string, content: string): void { this.html += "<" + tag + ">" + content + "</" + tag + ">\n"; }
}

export function run(): f64 {
  seed(14);
  let source = "";
  for (let line = 0; line < 1200; line++) {
    if (random(5) == 0) source += "# ";
    for (let i = 0; i < 10; i++) source += WORDS[random(8)] + " ";
    source += "\n";
  }
  const page = new Page();
  const lines = source.split("\n");
  for (let i = 0; i < lines.length; i++) {
    const isHeading = lines[i].startsWith("# ");
    const text = escapeHtml((isHeading ? lines[i].slice(2) : lines[i]).trim());
    page.add(isHeading ? "h1" : "p", text.split(" ").map<string>((word: string) => inline(word)).join(" "));
  }
  return page.html.length + page.html.indexOf("<h1>") + page.html.lastIndexOf("<i>");
}
