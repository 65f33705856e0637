/** What a case will pay for a position at the close, in price times units, as the engine works it out. */
import { add, cmp, mul, neg } from "../lib/decimal";

export interface PrivateValues {
  symbol: string;
  side: "buy" | "sell";
  /** In the order in which they count. */
  values: string[];
}

const sum = (values: string[]) => values.reduce(add, "0");

/** Units beyond the list are worth nothing, and cost as much as the dearest one. */
export function privateWorth({ side, values }: PrivateValues, units: number): string {
  if (units >= 0) return side === "buy" ? sum(values.slice(0, units)) : "0";
  const listed = side === "sell" ? values.slice(0, -units) : [];
  const dearest = [...values].sort(cmp).at(-1) ?? "0";
  return neg(add(sum(listed), mul(-units - listed.length, dearest)));
}

/** The client takes what they ordered at the VWAP. The rest stays with the trader, at the market's price. */
export function mandateWorth(ordered: number, units: number, vwap: string, price: string): string {
  const taken = [0, units, ordered].sort((a, b) => a - b)[1] as number;
  return add(mul(taken, vwap), mul(units - taken, price));
}
