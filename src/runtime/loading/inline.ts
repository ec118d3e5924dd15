import { decodeBase64 } from "./base64.js";
import type { Open } from "./load.js";

export function decodeDataUrl(url: string): Uint8Array<ArrayBuffer> {
  return decodeBase64(url.slice(url.indexOf(",") + 1));
}

/** Decodes the inlined binary, since fetching a `data:` URL needs a content security exception. */
export function openInlined(inlined: string, openOthers: Open): Open {
  return (url) => (url === inlined ? decodeDataUrl(inlined) : openOthers(url));
}
