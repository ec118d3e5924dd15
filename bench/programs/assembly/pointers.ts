function smooth(from: usize, to: usize, length: i32): void {
  for (let i = 1; i < length - 1; i++) {
    const at = from + (<usize>i << 2);
    store<f32>(to + (<usize>i << 2), (load<f32>(at - 4) + load<f32>(at) + load<f32>(at, 4)) * 0.333);
  }
}

export function run(): f64 {
  const a = new Float32Array(10000);
  const b = new Float32Array(10000);
  for (let i = 0; i < a.length; i++) unchecked((a[i] = <f32>(i % 100)));
  for (let round = 0; round < 500; round++) {
    smooth(a.dataStart, b.dataStart, a.length);
    smooth(b.dataStart, a.dataStart, a.length);
  }
  return unchecked(a[5000]);
}
