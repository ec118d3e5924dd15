import { Dimmer, hex } from "./assembly/color.ts?named";

const dimmer = new Dimmer();
dimmer.dim(-0.5);
console.log(hex(300, 128, -20), dimmer.level);
