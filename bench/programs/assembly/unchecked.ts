export function run(): f64 {
  const best = new StaticArray<i32>(10001);
  for (let item = 1; item <= 800; item++) {
    const weight = 1 + ((item * 37) % 200);
    const value = 1 + ((item * 91) % 500);
    for (let room = 10000; room >= weight; room--) {
      unchecked((best[room] = max(best[room], best[room - weight] + value)));
    }
  }
  return best[10000];
}
