import "../trading/trading.css";
import "all-panels";
import { mount } from "../lib/mount";
import { Screen } from "../trading/Screen";

mount("trading", Screen);
