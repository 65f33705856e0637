import assert from "node:assert/strict";
import { test } from "node:test";
import { roundTrips } from "./roundTrips";

const fill = (number: number, units: number, price: string, cancelled = false) => ({
  number,
  side: units > 0 ? ("buy" as const) : ("sell" as const),
  quantity: Math.abs(units),
  price,
  fee: "1",
  cancelled,
});

test("a trip is whole orders, whatever was bought before it", () => {
  const fills = [fill(1, 7, "9"), fill(2, 60, "10"), fill(2, 40, "11"), fill(3, -40, "9"), fill(3, -60, "8")];
  assert.deepEqual(roundTrips(fills.slice(0, 4)), []);
  assert.deepEqual(roundTrips(fills), [{ quantity: 100, bought: "1040", sold: "840", fees: "4" }]);
});

test("no fill counts twice, and a cancelled one not at all", () => {
  const fills = [fill(1, -5, "10"), fill(2, 5, "99", true), fill(3, 5, "9"), fill(4, -5, "12")];
  assert.deepEqual(roundTrips(fills), [{ quantity: 5, bought: "45", sold: "50", fees: "2" }]);
});
