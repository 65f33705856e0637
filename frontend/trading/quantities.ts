/** The quantity with which a ticket starts, and the − and + of its field. */
import { cmp, mul, sign } from "../lib/decimal";
import { numberOf } from "../lib/typed";
import type { Instrument, Portfolio, Setup } from "./payloads";
import { amountFor } from "./valuation";

export interface Sizing {
  instrument: Instrument;
  book: { previous_close: string };
  portfolio: Pick<Portfolio, "funded" | "limits">;
  setup: Pick<Setup, "quantity">;
}

/** The most that a usual order is worth, in the instrument's currency. */
const USUAL_VALUE = 10_000;
/** An account's funds and position limits have room for at least this many usual orders. */
const ORDERS = 10;

function largestThatFits({ instrument, book, portfolio: { funded, limits } }: Sizing): number {
  const price = instrument.quotation === "percent" ? "100" : book.previous_close;
  const fits = (quantity: number) => {
    const value = amountFor(instrument, quantity, price);
    return (
      cmp(value, USUAL_VALUE) <= 0 &&
      (sign(funded) <= 0 || cmp(mul(value, ORDERS), funded) <= 0) &&
      [limits.net, limits.gross].every((limit) => limit === null || quantity * ORDERS <= limit)
    );
  };
  return [100_000, 10_000, 1000, 100, 10].find(fits) ?? 1;
}

/** The case's quantity, or else a power of ten that suits the price and the account. In whole lots. */
export function usualQuantity(sizing: Sizing): number {
  const { lot, max_quantity } = sizing.instrument;
  const wanted = Math.min(sizing.setup.quantity ?? largestThatFits(sizing), max_quantity ?? Infinity);
  return Math.max(1, Math.floor(wanted / lot)) * lot;
}

/** Steps by the usual quantity, and below it by a tenth of that. */
export function stepQuantity(sizing: Sizing, typed: string, steps: number): string {
  const [usual, { lot }] = [usualQuantity(sizing), sizing.instrument];
  const fine = Math.max(1, Math.floor(usual / 10 / lot)) * lot;
  let quantity = Number(numberOf(typed, { whole: true }) ?? 0);
  for (let count = 0; count < Math.abs(steps); count++) {
    const step = (steps > 0 ? quantity >= usual : quantity > usual) ? usual : fine;
    const next = steps > 0 ? Math.floor(quantity / step) + 1 : Math.ceil(quantity / step) - 1;
    quantity = Math.max(1, next) * step;
  }
  return String(quantity);
}
