import assert from "node:assert/strict";
import { test } from "node:test";
import { walk } from "./depth";

const asks = [
  { price: "50.10", quantity: 100 },
  { price: "50.30", quantity: 200 },
];

test("a market order takes each level in turn", () => {
  assert.deepEqual(walk(asks, 100), { amount: "5010.00", shown: 100 });
  assert.deepEqual(walk(asks, 150), { amount: "7525.00", shown: 150 });
});

test("what the book does not show counts at its last price", () => {
  assert.deepEqual(walk(asks, 400), { amount: "20100.00", shown: 300 });
  assert.equal(walk([{ price: "50", quantity: null }], 1), null);
});
