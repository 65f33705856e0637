import "../console/console.css";
import { Console } from "../console/Console";
import { mount } from "../lib/mount";

mount("console", Console);
