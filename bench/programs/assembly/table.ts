import { random, seed } from "./random";

class Reading {
  constructor(public city: string, public day: i32, public degrees: f64) {}
}
class Statistics {
  count: i32 = 0;
  sum: f64 = 0;
  highest: f64 = 0;
}

const CITIES = ["Lisbon", "Oslo", "Nairobi", "Lima", "Osaka", "Perth", "Quebec"];

function parse(text: string): Reading[] {
  return text.split("\n").map<Reading>((line: string) => {
    const cells = line.split(",");
    return new Reading(cells[0].trim().toUpperCase(), parseInt(cells[1]) as i32, parseFloat(cells[2]));
  });
}

export function run(): f64 {
  seed(18);
  let total: f64 = 0;
  for (let round = 0; round < 10; round++) {
    const lines: string[] = [];
    for (let day = 0; day < 1500; day++) lines.push(` ${CITIES[random(7)]},${day},${random(40)}.5`);
    const byCity = new Map<string, Statistics>();
    const readings = parse(lines.join("\n"));
    for (let i = 0; i < readings.length; i++) {
      const reading = readings[i];
      if (!byCity.has(reading.city)) byCity.set(reading.city, new Statistics());
      const statistics = byCity.get(reading.city);
      statistics.count += reading.day;
      statistics.sum += reading.degrees;
      statistics.highest = Math.max(statistics.highest, reading.degrees);
    }
    const oslo = byCity.get("OSLO");
    total += oslo.count + oslo.sum + oslo.highest;
  }
  return total;
}
