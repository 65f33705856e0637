/** The quote with which a maker's pad starts, and how far a nudge moves it. */
import { cmp, div, mul } from "../lib/decimal";
import type { Instrument, Making } from "./payloads";
import { floor, priceText, stepAt, stepPrice } from "./steps";
import { amountFor } from "./valuation";

type Duties = Pick<Making, "role" | "obligations">;

/** Spreads in percent: where none is prescribed, and the widest that is proposed. */
const FREE_SPREAD = "0.5";
const WIDEST_SPREAD = "2";
/** A Specialist has no smallest size to start from, and a quote worth less than this is gone with one order. */
const SPECIALIST_VALUE = 10_000;
/** A side may lose two thirds of its size to fills, and still be large enough. */
const SIZE_MARGIN = 3;
/** So many nudges move a quote by its own width. */
const NUDGES_PER_SPREAD = 8;

/** Two thirds of what is allowed, which leaves room to widen. */
function spreadPercent({ obligations }: Duties): string {
  if (!obligations?.max_spread_percent) return FREE_SPREAD;
  const spread = div(mul(obligations.max_spread_percent, 2), 3, 4);
  return cmp(spread, WIDEST_SPREAD) < 0 ? spread : WIDEST_SPREAD;
}

/** How many price steps a nudge takes: a round number, and at least one. */
export function nudgeSteps(table: Pick<Instrument, "price_steps">, price: string, duties: Duties): number {
  const width = mul(price, spreadPercent(duties));
  const fits = (count: number) => cmp(mul(stepAt(table, price), count * NUDGES_PER_SPREAD * 100), width) <= 0;
  return [500, 200, 100, 50, 20, 10, 5, 2].find(fits) ?? 1;
}

/** Up to two significant digits, so 1’137 becomes 1’200. */
function roundUp(count: number): number {
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(count)) - 1);
  return Math.ceil(count / unit) * unit;
}

/** A quote around `price` within the obligations, of at least `usual` a side. */
export function firstQuote(instrument: Instrument, price: string, usual: number, duties: Duties) {
  const stride = nudgeSteps(instrument, price, duties);
  const half = div(mul(price, spreadPercent(duties)), mul(stepAt(instrument, price), stride * 200), 4);
  const away = Math.max(1, Math.floor(Number(half))) * stride;
  const centre = priceText(instrument, floor(instrument, price));
  const [bid, ask] = [
    stepPrice(instrument, centre, -away, price),
    stepPrice(instrument, centre, away, price),
  ];
  const size = (side: "bid" | "ask") => {
    const least =
      duties.obligations?.[`min_${side}_value`] ?? (duties.role === "specialist" ? SPECIALIST_VALUE : 0);
    const lots = Number(div(mul(least, SIZE_MARGIN), amountFor(instrument, instrument.lot, centre), 2));
    return String(roundUp(Math.max(lots, usual / instrument.lot)) * instrument.lot);
  };
  return { bid, ask, bid_quantity: size("bid"), ask_quantity: size("ask") };
}
