import assert from "node:assert/strict";
import { test } from "node:test";
import { firstQuote, nudgeSteps } from "./firstQuote";
import type { Instrument, Making } from "./payloads";

const share = (step: string) =>
  ({ lot: 1, quotation: "unit", price_steps: [{ from: "0", step }] }) as Instrument;
const maker = (max_spread_percent: string) =>
  ({
    role: "market_maker",
    obligations: { max_spread_percent, min_bid_value: "20000", min_ask_value: "20000" },
  }) as Making;
const quoted = (step: string, making: Making) => Object.values(firstQuote(share(step), "40", 100, making));

test("a maker starts inside the obligations, with room for fills", () => {
  assert.deepEqual(quoted("0.01", maker("3")), ["39.60", "40.40", "1500", "1500"]);
  assert.deepEqual(quoted("0.01", maker("0.3")), ["39.96", "40.04", "1500", "1500"]);
  assert.deepEqual(quoted("0.01", maker("25")), quoted("0.01", maker("3")));
});

test("without obligations the quote is narrow, but a step wide on each side", () => {
  assert.deepEqual(quoted("0.01", { role: "quoter" } as Making), ["39.90", "40.10", "100", "100"]);
  assert.deepEqual(quoted("0.5", { role: "specialist" } as Making), ["39.50", "40.50", "750", "750"]);
});

test("a nudge is felt against the spread, however fine the step", () => {
  const steps = (step: string) => nudgeSteps(share(step), "40", maker("3"));
  assert.deepEqual([steps("0.5"), steps("0.01"), steps("0.001")], [1, 10, 100]);
});
