/** The selected instrument's terms. */
import type { ComponentChildren } from "preact";
import { figure, price, words } from "../lib/format";
import { Term } from "../lib/Term";
import { dayOf } from "../lib/time";
import type { Desk } from "./desk";
import { registerPanel } from "./panels";
import { stepAt } from "./steps";

function Details({ desk }: { desk: Desk }) {
  const { instrument, book, places } = desk;
  const { bond } = instrument;
  const next = bond?.payments[0];
  const facts: [ComponentChildren, ComponentChildren][] = [
    ["Segment", desk.setup.segments[instrument.segment] ?? instrument.segment],
    ["ISIN", instrument.isin],
    [<Term name="price_step" />, price(stepAt(instrument, book.reference_price))],
    ["Lot", figure(instrument.lot)],
    ["Largest order", instrument.max_quantity && figure(instrument.max_quantity)],
    [<Term name="reference_price" />, price(book.reference_price, places)],
    ["Previous close", price(book.previous_close, places)],
    ["Open", price(book.statistics.open, places)],
    [
      "Low – high",
      book.statistics.low && `${price(book.statistics.low, places)} – ${price(book.statistics.high, places)}`,
    ],
    [<Term name="volume" />, figure(book.statistics.volume)],
    [<Term name="settlement" />, instrument.when_issued ? "When issued" : dayOf(instrument.settlement_date)],
    ["Last trading day", instrument.last_day && dayOf(instrument.last_day)],
    ["Separate line", instrument.separate_line && words(instrument.separate_line)],
    [<Term name="coupon" />, bond && `${figure(bond.coupon ?? 0)}%, ${bond.day_count}`],
    ["Maturity", bond && dayOf(bond.maturity)],
    ["Next payment", next && `${figure(next.percent)}% on ${dayOf(next.date)}`],
    [<Term name="accrued_interest" />, bond && `${figure(bond.accrued_percent, 4)}%`],
  ];
  return (
    <dl class="facts details">
      {facts.map(
        ([label, value], index) =>
          value && (
            <div key={index}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

registerPanel({ id: "details", title: "Details", place: "tab", order: 90, Component: Details });
