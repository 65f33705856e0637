import assert from "node:assert/strict";
import { test } from "node:test";
import { Market } from "./market";

const trade = (number: number) => ({
  event: "trade",
  trade: number,
  time: new Date(number * 1000).toISOString(),
  symbol: "DEMO",
  price: "10",
  quantity: 1,
  mechanism: "continuous",
});

/** With the 200 trades up to number `last`. */
const snapshot = (last: number, notices: object[] = []) => ({
  event: "snapshot",
  game: {},
  instruments: [{ symbol: "DEMO" }],
  orders: [],
  fills: [],
  notices,
  tape: Array.from({ length: 200 }, (_, index) => trade(last - 199 + index)),
});

/** A screen that has its whole past, and has heard trades 1 to 250. */
function listening(): Market {
  const market = new Market({ ...snapshot(0), tape: [] }, null, false);
  for (let number = 1; number <= 250; number++) market.apply(trade(number));
  return market;
}

function chartOf(market: Market) {
  const { points, flaws, mended } = market.history("DEMO");
  return { volume: points.reduce((sum, point) => sum + (point.quantity ?? 0), 0), fetches: flaws > mended };
}

test("after a short break the chart goes on, with each trade once and no request", () => {
  assert.deepEqual(chartOf(new Market(snapshot(300), listening(), false)), { volume: 300, fetches: false });
  assert.deepEqual(chartOf(new Market(snapshot(450), listening(), false)), { volume: 450, fetches: false });
});

test("the past is fetched after a gap or a cancellation, and if it never came", () => {
  assert.deepEqual(chartOf(new Market(snapshot(451), listening(), false)), { volume: 450, fetches: true });
  const cancelled = snapshot(300, [{ event: "trade_cancelled", trade: 3 }]);
  assert.deepEqual(chartOf(new Market(cancelled, listening(), false)), { volume: 200, fetches: true });
  const late = new Market(snapshot(300), null, false);
  assert.deepEqual(chartOf(new Market(snapshot(310), late, false)), { volume: 210, fetches: true });
});

test("only a reconnection makes a request wait", (context) => {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const asked: string[] = [];
  listening().whenCalm(() => asked.push("first"));
  new Market(snapshot(300), listening(), false).whenCalm(() => asked.push("again"));
  context.mock.timers.tick(1000);
  assert.deepEqual(asked, ["first"]);
  context.mock.timers.tick(11_000);
  assert.deepEqual(asked, ["first", "again"]);
});

test("word of an order that has ended meanwhile replaces the last outcome", () => {
  const before = new Market({ ...snapshot(300), orders: [{ number: 1 }] }, null, true);
  before.outcome = { tone: "info", text: "In the book" };
  assert.equal(
    new Market(snapshot(300), before, true).outcome?.text,
    "1 of your orders ended while you were away.",
  );
});
