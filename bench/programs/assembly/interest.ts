export function run(): f64 {
  let total: f64 = 0;
  for (let i = 1; i <= 200000; i++) {
    const rate = <f64>i / 1e6;
    total += Math.pow(1 + rate, 7.5) * Math.exp(-rate) + Math.log(1 + rate);
  }
  return Math.round(total);
}
