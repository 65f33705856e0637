import "../debrief/debrief.css";
import { Plot } from "../debrief/Plot";
import { Replay } from "../debrief/Replay";
import { mount } from "../lib/mount";

mount("replay", Replay);
for (const island of document.querySelectorAll("div[id^='plot-']")) mount(island.id, Plot);
