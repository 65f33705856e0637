import { mount } from "../lib/mount";
import { Explorer } from "../programs/Explorer";
import "../programs/programs.css";

mount("explorer", Explorer);
