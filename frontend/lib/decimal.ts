/** Exact arithmetic on the decimal strings that the server sends. Numbers are accepted for quantities. */

export type Decimal = string | number;

interface Scaled {
  units: bigint;
  places: number;
}

function parse(value: Decimal): Scaled {
  const match = /^([+-]?)(\d+)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(String(value));
  if (!match) throw new RangeError(`Not a decimal: ${value}`);
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const units = BigInt(`${sign}${whole}${fraction}`);
  const places = fraction.length - Number(exponent);
  return places < 0 ? { units: units * power(-places), places: 0 } : { units, places };
}

function write(units: bigint, places: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(places + 1, "0");
  const point = digits.length - places;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${places ? "." : ""}${digits.slice(point)}`;
}

const power = (places: number) => 10n ** BigInt(places);

function aligned(a: Decimal, b: Decimal): [bigint, bigint, number] {
  const [x, y] = [parse(a), parse(b)];
  const places = Math.max(x.places, y.places);
  return [x.units * power(places - x.places), y.units * power(places - y.places), places];
}

export function add(a: Decimal, b: Decimal): string {
  const [x, y, places] = aligned(a, b);
  return write(x + y, places);
}

export function sub(a: Decimal, b: Decimal): string {
  const [x, y, places] = aligned(a, b);
  return write(x - y, places);
}

export function mul(a: Decimal, b: Decimal): string {
  const [x, y] = [parse(a), parse(b)];
  return write(x.units * y.units, x.places + y.places);
}

/** The quotient to `places` decimals, a half rounded away from zero. */
export function div(a: Decimal, b: Decimal, places: number): string {
  const [x, y] = aligned(a, b);
  const doubled = (2n * x * power(places)) / y;
  return write((doubled + (doubled < 0n ? -1n : 1n)) / 2n, places);
}

/** What is left of `a` above a whole multiple of `b`. */
export function rest(a: Decimal, b: Decimal): string {
  const [x, y, places] = aligned(a, b);
  return write(x % y, places);
}

export function cmp(a: Decimal, b: Decimal): -1 | 0 | 1 {
  const [x, y] = aligned(a, b);
  return x < y ? -1 : x > y ? 1 : 0;
}

export const round = (a: Decimal, places: number) => div(a, 1, places);
export const sign = (a: Decimal) => cmp(a, 0);
export const neg = (a: Decimal) => sub(0, a);
export const abs = (a: Decimal) => (sign(a) < 0 ? neg(a) : add(a, 0));

/** How many decimals it takes to write `a` in full. */
export function placesOf(a: Decimal): number {
  return (add(a, 0).split(".")[1] ?? "").replace(/0+$/, "").length;
}
