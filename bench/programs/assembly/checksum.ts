const TABLE = new Int32Array(256);
for (let i = 0; i < 256; i++) {
  let entry = i;
  for (let bit = 0; bit < 8; bit++) entry = entry & 1 ? -306674912 ^ (entry >>> 1) : entry >>> 1;
  TABLE[i] = entry;
}

function crc32(bytes: Uint8Array): i32 {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc;
}

export function run(): f64 {
  const bytes = new Uint8Array(100000);
  let crc = 0;
  for (let round = 0; round < 20; round++) {
    for (let i = 0; i < bytes.length; i++) bytes[i] = (i + crc) & 255;
    crc = crc32(bytes) >> 1;
  }
  return crc;
}
