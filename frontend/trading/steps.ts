/** An instrument's price steps, for the − and + of a field. */
import { add, cmp, placesOf, rest, round, sign, sub } from "../lib/decimal";
import { numberOf } from "../lib/typed";
import type { Instrument } from "./payloads";

type Table = Pick<Instrument, "price_steps">;

const SMALLEST = "0.0001";

export function stepAt({ price_steps }: Table, price: string): string {
  return price_steps.filter((row) => cmp(row.from, price) <= 0).at(-1)?.step ?? SMALLEST;
}

export const placesFor = (table: Table, price: string) => Math.max(2, placesOf(stepAt(table, price)));

/** The step at or below a price. */
export const floor = (table: Table, price: string) => sub(price, rest(price, stepAt(table, price)));

function above(table: Table, price: string): string {
  const next = add(floor(table, price), stepAt(table, price));
  const band = table.price_steps.find((row) => cmp(row.from, price) > 0)?.from;
  return band && cmp(band, next) < 0 ? band : next;
}

/** A price as a field holds it: ungrouped, and with the decimals of its step. */
export const priceText = (table: Table, price: string) =>
  round(price, Math.max(placesFor(table, price), placesOf(price)));

/** The price `steps` steps away from what is typed, or from `fallback` if that is no number. */
export function stepPrice(table: Table, typed: string, steps: number, fallback: string): string {
  let price = numberOf(typed) ?? fallback;
  for (let count = 0; count < Math.abs(steps); count++) {
    const next = steps > 0 ? above(table, price) : floor(table, sub(price, SMALLEST));
    if (sign(next) > 0) price = next;
  }
  return priceText(table, price);
}
