function multiply(a: Float64Array, b: Float64Array, n: i32): Float64Array {
  const product = new Float64Array(n * n);
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < n; column++) {
      let sum: f64 = 0;
      for (let k = 0; k < n; k++) sum += a[row * n + k] * b[k * n + column];
      product[row * n + column] = sum;
    }
  }
  return product;
}

export function run(): f64 {
  const n = 180;
  const a = new Float64Array(n * n);
  const b = new Float64Array(n * n);
  for (let i = 0; i < a.length; i++) {
    a[i] = i % 7;
    b[i] = i % 11;
  }
  const product = multiply(a, b, n);
  let total: f64 = 0;
  for (let i = 0; i < product.length; i++) total += product[i];
  return total;
}
