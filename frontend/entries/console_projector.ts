import "../console/projector.css";
import { Projector } from "../console/Projector";
import { mount } from "../lib/mount";

mount("projector", Projector);
