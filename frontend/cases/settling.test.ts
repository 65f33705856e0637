import assert from "node:assert/strict";
import { test } from "node:test";
import { mandateWorth, privateWorth } from "./settling";

test("a buyer is paid her values, best first, and nothing for a unit too many", () => {
  const terms = { symbol: "APPLE", side: "buy" as const, values: ["94", "58.5"] };
  const worths = [-1, 0, 1, 2, 3].map((units) => Number(privateWorth(terms, units)));
  assert.deepEqual(worths, [-94, 0, 94, 152.5, 152.5]);
});

test("a seller pays his costs, cheapest first, and the dearest for a unit too many", () => {
  const terms = { symbol: "APPLE", side: "sell" as const, values: ["9", "30"] };
  const worths = [1, -1, -2, -3].map((units) => Number(privateWorth(terms, units)));
  assert.deepEqual(worths, [0, -9, -39, -69]);
});

test("a client takes only what they ordered at the VWAP", () => {
  const worth = (ordered: number, units: number) => Number(mandateWorth(ordered, units, "50", "51"));
  assert.deepEqual([worth(10, 4), worth(10, 12), worth(10, -1), worth(-10, -4)], [200, 602, -51, -200]);
});
