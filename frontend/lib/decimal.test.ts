import assert from "node:assert/strict";
import { test } from "node:test";
import { add, cmp, div, mul, placesOf, round, sub } from "./decimal";
import { figure, money, price, signed } from "./format";
import { duration, timeOfDay } from "./time";

test("sums and products are exact where floats are not", () => {
  assert.equal(add("0.1", "0.2"), "0.3");
  assert.equal(sub("100.00", "100.10"), "-0.10");
  assert.equal(mul("9007199254740993", "0.0001"), "900719925474.0993");
  assert.equal(cmp("100.0", 100), 0);
  assert.equal(placesOf("1E+2"), 0);
});

test("a half rounds away from zero", () => {
  assert.deepEqual([round("1.005", 2), round("-1.005", 2), round("1.0049", 2)], ["1.01", "-1.01", "1.00"]);
  assert.equal(div(2, 3, 4), "0.6667");
});

test("figures are grouped, and a price is never rounded", () => {
  assert.equal(money("-1234567.895", "CHF"), "CHF\u00a0−1’234’567.90");
  assert.deepEqual([price("100"), price("0.004"), figure(null)], ["100.00", "0.004", "–"]);
  assert.deepEqual([signed("0.004", 2), signed("-0.004", 2), signed(5)], ["0.00", "0.00", "+5"]);
});

test("times are the exchange's, in summer and winter", () => {
  assert.deepEqual(["2026-01-05T08:00:00Z", "2026-07-06T07:00:00Z"].map(timeOfDay), ["09:00:00", "09:00:00"]);
  assert.deepEqual([-5, 6100, 3_900_000].map(duration), ["0:00", "0:07", "1 h 05 min"]);
});
