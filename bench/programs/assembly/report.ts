export function run(): f64 {
  const lines: string[] = [];
  for (let i = 0; i < 15000; i++) lines.push("item " + i.toString() + "," + (i * 37).toString() + ",ok");
  const rows = lines.join("\n").split("\n");
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    const cells = rows[i].split(",");
    total += cells[0].slice(5).length + cells[1].length;
  }
  return total;
}
