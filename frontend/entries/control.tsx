import { ControlDesk } from "../control/ControlDesk";
import { mount } from "../lib/mount";
import "../control/control.css";

mount("control", ControlDesk);
