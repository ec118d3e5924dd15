export const input = new Uint8Array(4);
