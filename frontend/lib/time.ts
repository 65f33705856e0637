/** Times as the exchange tells them, wherever the browser is. Zurich and Berlin keep the same time. */

export type Moment = string | number;

const timeZone = "Europe/Zurich";
const TIME = new Intl.DateTimeFormat("en-GB", { timeZone, timeStyle: "medium" });
const DAY = new Intl.DateTimeFormat("en-GB", { timeZone, dateStyle: "medium" });

export const epochMs = (moment: Moment) => (typeof moment === "number" ? moment : Date.parse(moment));
export const timeOfDay = (moment: Moment) => TIME.format(epochMs(moment));
export const dayOf = (moment: Moment) => DAY.format(epochMs(moment));

const FIELD = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" });

/** As a `datetime-local` field holds it. */
export const fieldTime = (moment: Moment) => FIELD.format(epochMs(moment)).replace(" ", "T");

/** 0:07, 12:30, 1 h 05 min or 3 days. Hours are spelt out, or they would read as a time of day. */
export function duration(ms: number): string {
  const seconds = Math.max(0, Math.ceil(ms / 1000));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const two = (part: number) => String(part).padStart(2, "0");
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return hours ? `${hours} h ${two(minutes)} min` : `${minutes}:${two(seconds % 60)}`;
}
