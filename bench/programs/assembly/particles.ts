import { random, seed } from "./random";

class Particle {
  constructor(public x: f64, public y: f64, public vx: f64, public vy: f64) {}
}

function step(particles: Particle[]): void {
  for (let i = 0; i < particles.length; i++) {
    const particle = particles[i];
    particle.x += particle.vx;
    particle.y += particle.vy;
    if (particle.x < 0 || particle.x > 1000) particle.vx = -particle.vx;
    if (particle.y < 0 || particle.y > 1000) particle.vy = -particle.vy;
  }
}

export function run(): f64 {
  seed(1);
  const particles: Particle[] = [];
  for (let i = 0; i < 1000; i++) {
    particles.push(new Particle(random(1000), random(1000), <f64>random(100) / 50, <f64>random(100) / 50));
  }
  for (let frame = 0; frame < 2000; frame++) step(particles);
  let total: f64 = 0;
  for (let i = 0; i < particles.length; i++) total += particles[i].x + particles[i].y;
  return total;
}
