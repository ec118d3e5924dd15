import { u128 } from "as-bignum/assembly";

export function run(): f64 {
  const factor = u128.fromString("47026247687942121848144207491837523525");
  let state = u128.One;
  let total: u64 = 0;
  for (let i = 0; i < 80000; i++) {
    state = state * factor + u128.fromU32(i);
    total += (state >> 100).toU64();
  }
  return <f64>total + state.toString().length;
}
