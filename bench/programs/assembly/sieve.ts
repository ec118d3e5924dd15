export function run(): f64 {
  let count = 0;
  for (let round = 0; round < 10; round++) {
    const composite = new Uint8Array(300000);
    for (let i = 2; i < composite.length; i++) {
      if (composite[i]) continue;
      count++;
      for (let multiple = 2 * i; multiple < composite.length; multiple += i) composite[multiple] = 1;
    }
  }
  return count;
}
