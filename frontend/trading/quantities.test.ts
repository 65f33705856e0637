import assert from "node:assert/strict";
import { test } from "node:test";
import { type Sizing, stepQuantity, usualQuantity } from "./quantities";

const sizing = (price: string, { funded = "1000000", net = null as number | null, ...terms } = {}) =>
  ({
    instrument: { lot: 1, quotation: "unit", max_quantity: null, ...terms },
    book: { previous_close: price },
    portfolio: { funded, limits: { net, gross: null } },
    setup: {},
  }) as Sizing;
const usual = (price: string, terms = {}) => usualQuantity(sizing(price, terms));

test("the usual quantity suits the price, the account and the venue's limits", () => {
  assert.deepEqual([usual("50"), usual("100"), usual("850"), usual("70000")], [100, 100, 10, 1]);
  assert.deepEqual([usual("3.60", { funded: "1305" }), usual("50", { funded: "0" })], [10, 100]);
  assert.deepEqual([usual("40", { net: 3 }), usual("40", { max_quantity: 25 })], [1, 25]);
  assert.equal(usual("119.66", { quotation: "percent", lot: 1000 }), 10_000);
  assert.equal(usual("5000", { lot: 50 }), 50);
});

test("a case's own quantity is kept to whole lots", () => {
  assert.equal(usualQuantity({ ...sizing("50", { lot: 200 } as object), setup: { quantity: 500 } }), 400);
});

test("steps are finer below the usual quantity, and never reach zero", () => {
  const moved = (typed: string, steps: number) => stepQuantity(sizing("50"), typed, steps);
  assert.deepEqual([moved("100", 1), moved("137", 1), moved("137", -1)], ["200", "200", "100"]);
  assert.deepEqual([moved("200", -2), moved("90", 2), moved("10", -1)], ["90", "200", "10"]);
});
