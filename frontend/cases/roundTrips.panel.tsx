/** What buying and selling again has made or cost, apart from what the market did to the trader's other holdings. */
import { abs, div, round, sign, sub } from "../lib/decimal";
import { figure, money, price, signed, trend } from "../lib/format";
import { type Desk, registerPanel, type Task } from "../trading/panels";
import { amountFor } from "../trading/valuation";
import { roundTrips } from "./roundTrips";

const ROWS = 5;

/** Newest first. */
function tripsOf({ fills, instrument, places }: Desk) {
  const trips = roundTrips(fills.filter((fill) => fill.symbol === instrument.symbol));
  return trips
    .slice(-ROWS)
    .reverse()
    .map(({ quantity, bought, sold, fees }) => ({
      quantity: figure(quantity),
      bought: price(div(bought, quantity, places), places),
      sold: price(div(sold, quantity, places), places),
      result: round(sub(amountFor(instrument, 1, sub(sold, bought)), fees), 2),
    }));
}

function task(desk: Desk): Task {
  const [last] = tripsOf(desk);
  if (!last) return { text: "Buy, then sell as many again, to see what a round trip costs." };
  const [verb, amount] = [
    sign(last.result) > 0 ? "made" : "cost",
    money(abs(last.result), desk.instrument.currency),
  ];
  return {
    tone: sign(last.result) > 0 ? "good" : "",
    text: `Your last round trip ${verb} ${amount}: ${last.quantity} bought at ${last.bought}, sold at ${last.sold}.`,
  };
}

function RoundTrips({ desk }: { desk: Desk }) {
  const trips = tripsOf(desk);
  return (
    <div class="stack tight">
      {trips.length > 0 && (
        <table class="table compact">
          <thead>
            <tr>
              {["Units", "Bought", "Sold", "Result"].map((label) => (
                <th key={label} class="num">
                  {label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {trips.map((trip, index) => (
              <tr key={index}>
                <td class="num">{trip.quantity}</td>
                <td class="num">{trip.bought}</td>
                <td class="num">{trip.sold}</td>
                <td class={`num ${trend(trip.result)}`}>{signed(trip.result, 2)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <p class="muted small">
        A round trip is buying and selling the same amount. Your profit also moves with the price of all that
        you hold.
      </p>
    </div>
  );
}

registerPanel({
  id: "round-trips",
  title: "Your round trips",
  place: "side",
  order: 10,
  visible: (desk) => desk.setup.round_trips,
  task,
  Component: RoundTrips,
});
