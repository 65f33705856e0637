/** A trader's own terms: their private values or costs, and their client's order. */
import { div } from "../lib/decimal";
import { figure, money, price } from "../lib/format";
import { type Desk, registerPanel } from "../trading/panels";
import { briefing } from "./briefing";

const instrumentOf = (desk: Desk, symbol: string) => desk.instruments.find((each) => each.symbol === symbol);
const held = (desk: Desk, symbol: string) =>
  desk.portfolio.holdings[instrumentOf(desk, symbol)?.asset ?? symbol] ?? 0;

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
  const { terms, buys, done, text } = unit;
  return (
    <div class="stack tight">
      <p>
        <strong>{text}</strong>
      </p>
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
      <p class="muted small">Your gain shows in your profit at each close.</p>
    </div>
  );
}

function ClientOrder({ desk }: { desk: Desk }) {
  const mandate = briefing()?.mandate;
  const instrument = mandate && instrumentOf(desk, mandate.symbol);
  if (!mandate || !instrument) return null;
  const { symbol, position, penalty } = mandate;
  const done = held(desk, symbol) * Math.sign(position);
  const day = desk.market.books.get(symbol)?.statistics as { volume: number; turnover?: string } | undefined;
  const units =
    day && instrument.quotation === "percent" ? div(String(day.volume), "100", 2) : String(day?.volume);
  const own = desk.portfolio.positions.find((each) => each.asset === instrument.asset);
  const facts = {
    "Still to do": figure(Math.abs(position) - done),
    "Your average price": price(own?.average_price ?? null),
    "VWAP so far": price(day?.volume && day.turnover ? div(day.turnover, units, 4) : null),
  };
  return (
    <div class="stack tight">
      <p>
        <strong>
          {position > 0 ? "Buy" : "Sell"} {figure(Math.abs(position))} {symbol}
        </strong>{" "}
        by the close, {position > 0 ? "below" : "above"} the VWAP if you can.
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
      <p class="muted small">Each unit that you miss costs {money(penalty, instrument.currency)}.</p>
    </div>
  );
}

function EndFlat({ desk }: { desk: Desk }) {
  const mandate = briefing()?.mandate;
  if (!mandate) return null;
  const units = held(desk, mandate.symbol);
  const each = money(mandate.penalty, instrumentOf(desk, mandate.symbol)?.currency);
  return (
    <p>
      <strong>
        {units ? `${units > 0 ? "Sell" : "Buy"} ${figure(Math.abs(units))} to be flat.` : "You are flat."}
      </strong>{" "}
      Each unit left at the close costs {each}.
    </p>
  );
}

const position = (desk: Desk) => (desk.game.status === "ended" ? undefined : briefing()?.mandate?.position);

registerPanel({
  id: "private-values",
  title: "Your values",
  place: "side",
  order: 1,
  visible: () => briefing()?.private_values,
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
    const text = `Still to ${side} for your client: ${figure(left)} ${mandate.symbol}.`;
    return { side, text: left > 0 ? text : "Your client's order is done." };
  },
  Component: ClientOrder,
});
registerPanel({
  id: "end-flat",
  title: "End the day flat",
  place: "side",
  order: 1,
  visible: (desk) => position(desk) === 0,
  Component: EndFlat,
});
