/** A trader's own terms: their private values or costs, and their client's order. */
import { div, round, sub } from "../lib/decimal";
import { figure, money, price, signed, trend } from "../lib/format";
import { Term } from "../lib/Term";
import { type Desk, registerPanel } from "../trading/panels";
import type { Book, Instrument } from "../trading/payloads";
import { amountFor, registerAppraiser } from "../trading/valuation";
import { briefing } from "./briefing";
import { mandateWorth, privateWorth } from "./settling";

const instrumentOf = (desk: Desk, symbol: string) => desk.instruments.find((each) => each.symbol === symbol);
const held = (desk: Desk, symbol: string) =>
  desk.portfolio.holdings[instrumentOf(desk, symbol)?.asset ?? symbol] ?? 0;

const positionIn = (desk: Desk, symbol: string) =>
  desk.portfolio.positions.find((each) => each.asset === instrumentOf(desk, symbol)?.asset);

function vwapOf(instrument: Instrument | undefined, book: Book | undefined): string | null {
  const { volume, turnover } = book?.statistics ?? {};
  return instrument && volume && turnover ? div(turnover, amountFor(instrument, volume, "1"), 4) : null;
}

registerAppraiser((market, instrument, units) => {
  const { private_values: terms, mandate } = briefing() ?? {};
  const book = market.books.get(instrument.symbol);
  if (!book || market.game.status === "ended") return null;
  if (terms?.symbol === instrument.symbol)
    return { value: amountFor(instrument, 1, privateWorth(terms, units)), certain: true };
  const vwap = mandate?.symbol === instrument.symbol && vwapOf(instrument, book);
  if (!vwap) return null;
  const worth = mandateWorth(mandate.position, units, vwap, book.reference_price);
  return { value: amountFor(instrument, 1, worth), certain: false };
});

/** Which unit comes next, and what to do with it. */
function nextUnit(desk: Desk) {
  const terms = briefing()?.private_values;
  if (!terms) return null;
  const buys = terms.side === "buy";
  const done = Math.max(0, (buys ? 1 : -1) * held(desk, terms.symbol));
  const next = terms.values[done];
  const text = next
    ? `${buys ? "Buy one below" : "Sell one above"} ${price(next)}.`
    : "You have traded all your units for today.";
  return { terms, buys, done, text, side: buys ? ("buy" as const) : ("sell" as const) };
}

function PrivateValues({ desk }: { desk: Desk }) {
  const unit = nextUnit(desk);
  if (!unit) return null;
  const { terms, buys, done } = unit;
  const instrument = instrumentOf(desk, terms.symbol);
  if (!instrument) return null;
  const worth = amountFor(instrument, 1, privateWorth(terms, held(desk, terms.symbol)));
  const gain = round(sub(worth, positionIn(desk, terms.symbol)?.cost ?? 0), 2);
  return (
    <div class="stack tight">
      <table class="table compact">
        <thead>
          <tr>
            <th>Unit</th>
            <th class="num">{buys ? "Worth to you" : "Costs you"}</th>
            <th>Today</th>
          </tr>
        </thead>
        <tbody>
          {terms.values.map((value, index) => (
            <tr key={index} class={index === done ? "mine" : ""}>
              <td>{index + 1}</td>
              <td class="num">{price(value)}</td>
              <td>{index < done ? (buys ? "Bought" : "Sold") : index === done ? "Next" : ""}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="cluster spread">
        Your gain today <strong class={`num ${trend(gain)}`}>{signed(gain, 2)}</strong>
      </p>
    </div>
  );
}

function ClientOrder({ desk }: { desk: Desk }) {
  const mandate = briefing()?.mandate;
  const instrument = mandate && instrumentOf(desk, mandate.symbol);
  if (!mandate || !instrument) return null;
  const { symbol, position, penalty } = mandate;
  const done = held(desk, symbol) * Math.sign(position);
  const facts = {
    "Still to do": figure(Math.abs(position) - done),
    "Your average price": price(positionIn(desk, symbol)?.average_price),
    "VWAP so far": price(vwapOf(instrument, desk.market.books.get(symbol))),
  };
  return (
    <div class="stack tight">
      <p>
        <strong>
          {position > 0 ? "Buy" : "Sell"} {figure(Math.abs(position))} {symbol}
        </strong>{" "}
        by the close, {position > 0 ? "below" : "above"} the <Term name="vwap">VWAP</Term> if you can.
      </p>
      <progress aria-label="How much is done" max={Math.abs(position)} value={Math.max(0, done)} />
      <dl class="facts totals">
        {Object.entries(facts).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <p class="muted small">
        Your profit counts what is done at the VWAP so far. Each unit that you miss costs{" "}
        {money(penalty, instrument.currency)} at the close.
      </p>
    </div>
  );
}

function EndFlat({ desk }: { desk: Desk }) {
  const mandate = briefing()?.mandate;
  if (!mandate) return null;
  const each = money(mandate.penalty, instrumentOf(desk, mandate.symbol)?.currency);
  return <p>Each unit that you hold or owe at the close costs {each}.</p>;
}

const position = (desk: Desk) => (desk.game.status === "ended" ? undefined : briefing()?.mandate?.position);

registerPanel({
  id: "private-values",
  title: "Your values",
  place: "side",
  order: 1,
  visible: (desk) => desk.game.status !== "ended" && briefing()?.private_values,
  task: nextUnit,
  Component: PrivateValues,
});
registerPanel({
  id: "client-order",
  title: "Your client's order",
  place: "side",
  order: 1,
  visible: position,
  task: (desk) => {
    const mandate = briefing()?.mandate;
    if (!mandate) return null;
    const side = mandate.position > 0 ? "buy" : "sell";
    const left = Math.abs(mandate.position) - held(desk, mandate.symbol) * Math.sign(mandate.position);
    const average = positionIn(desk, mandate.symbol)?.average_price;
    const vwap = vwapOf(instrumentOf(desk, mandate.symbol), desk.market.books.get(mandate.symbol));
    const standing =
      average && vwap ? ` Your average is ${figure(average, 3)}, the VWAP ${figure(vwap, 3)}.` : "";
    if (left < 0)
      return { tone: "warn", text: `You have done ${figure(-left)} more than your client ordered.` };
    const text = left
      ? `Still to ${side} for your client: ${figure(left)} ${mandate.symbol}.`
      : "Your client's order is done.";
    return { side, text: text + standing };
  },
  Component: ClientOrder,
});
registerPanel({
  id: "end-flat",
  title: "End the day flat",
  place: "side",
  order: 1,
  visible: (desk) => position(desk) === 0,
  task: (desk) => {
    const units = held(desk, briefing()?.mandate?.symbol ?? "");
    if (!units) return { text: "You are flat." };
    return { tone: "warn", text: `${units > 0 ? "Sell" : "Buy"} ${figure(Math.abs(units))} to be flat.` };
  },
  Component: EndFlat,
});
