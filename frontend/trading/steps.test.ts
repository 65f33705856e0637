import assert from "node:assert/strict";
import { test } from "node:test";
import { stepPrice } from "./steps";

const table = {
  price_steps: [
    { from: "0", step: "0.05" },
    { from: "100", step: "0.1" },
  ],
};

test("stepping follows the table across a band's edge", () => {
  const moved = (typed: string, steps: number) => stepPrice(table, typed, steps, "50");
  assert.deepEqual([moved("99.95", 2), moved("100.10", -2)], ["100.10", "99.95"]);
  assert.deepEqual([moved("100,03", 1), moved("100,03", -1)], ["100.10", "100.00"]);
  assert.deepEqual([moved("0.05", -3), moved("", 1)], ["0.05", "50.05"]);
});
