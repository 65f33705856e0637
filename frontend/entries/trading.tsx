import "../trading/trading.css";
import "../trading/account.css";
import "../trading/layout.css";
import "all-panels";
import { mount } from "../lib/mount";
import { Screen } from "../trading/Screen";

mount("trading", Screen);
