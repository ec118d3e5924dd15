// The declaration is written as plain text, in which a marker before a name says where that name is in the
// source. The markers then become a declaration map, which leads an editor to the AssemblyScript.
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import type { Named, Place } from "../../protocol/boundary.js";

/** Users' text has no NUL: `quote` escapes it, and `documented` removes it. */
const MARKER = /\0(.*?)\0/;

export function placed({ place }: Pick<Named, "place">, name: string): string {
  return place ? `\0${JSON.stringify(place)}\0${name}` : name;
}

export interface MappedText {
  text: string;
  /** Relative to the project's root. The first is `entry`. */
  sources: string[];
  mappings: string;
}

/** Removes the markers. What has none, such as `Exports`, leads to the start of `entry`. */
export function extractPlaces(marked: string, entry: string): MappedText {
  const sources = [entry];
  const lines = marked.split("\n").map((line) => {
    const [start, ...rest] = line.split(MARKER);
    const segments: SourceMapSegment[] = [];
    let text = start;
    for (let index = 0; index < rest.length; index += 2) {
      const [file, row, column] = JSON.parse(rest[index]) as Place;
      if (!sources.includes(file)) sources.push(file);
      const { length } = /^[\p{ID_Continue}$]*/u.exec(rest[index + 1])?.[0] ?? "";
      for (const offset of [0, length])
        segments.push([text.length + offset, sources.indexOf(file), row, column + offset]);
      text += rest[index + 1];
    }
    // An editor takes the next segment for a position that has none.
    return {
      text,
      segments: text ? [...segments, [text.length, 0, 0, 0] as SourceMapSegment] : [],
    };
  });
  return {
    text: lines.map(({ text }) => text).join("\n"),
    sources,
    mappings: encode(lines.map(({ segments }) => segments)),
  };
}
