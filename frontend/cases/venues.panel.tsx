/** One asset's best prices on each of its venues, since last prices say nothing about what a trade would earn. */
import { cmp } from "../lib/decimal";
import { figure, price } from "../lib/format";
import { type Desk, registerPanel } from "../trading/panels";
import type { BookLevel } from "../trading/payloads";

const venuesOf = (desk: Desk) => desk.instruments.filter((each) => each.asset === desk.instrument.asset);

function Best({ level, tone }: { level: BookLevel | undefined; tone: string }) {
  return (
    <td class="num">
      <strong class={tone}>{price(level?.price ?? null)}</strong>
      <div class="muted small">{figure(level?.quantity ?? null)}</div>
    </td>
  );
}

function Venues({ desk }: { desk: Desk }) {
  return (
    <table class="table compact">
      <thead>
        <tr>
          <th>Venue</th>
          <th class="num">Bid</th>
          <th class="num">Ask</th>
        </tr>
      </thead>
      <tbody>
        {venuesOf(desk).map(({ symbol }) => {
          const book = desk.market.books.get(symbol);
          const shown = symbol === desk.instrument.symbol;
          return (
            <tr key={symbol} class={shown ? "mine" : ""}>
              <th scope="row">
                <button
                  type="button"
                  class="button small"
                  aria-pressed={shown}
                  onClick={() => desk.select(symbol)}
                >
                  {symbol}
                </button>
              </th>
              <Best level={book?.bids[0]} tone="buy-text" />
              <Best level={book?.asks[0]} tone="sell-text" />
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

/** The best price of one side across the venues, and where it is. */
function best(desk: Desk, side: "bids" | "asks"): string {
  const [first] = venuesOf(desk)
    .flatMap(
      ({ symbol }) =>
        desk.market.books
          .get(symbol)
          ?.[side].slice(0, 1)
          .map((level) => ({ symbol, ...level })) ?? [],
    )
    .sort((a, b) => cmp(a.price, b.price) * (side === "bids" ? -1 : 1));
  return first ? `${price(first.price)} in ${first.symbol}` : "none";
}

registerPanel({
  id: "venues",
  title: "Best prices by venue",
  place: "side",
  order: 0,
  visible: (desk) => desk.game.status !== "ended" && venuesOf(desk).length > 1,
  task: (desk) => ({ text: `Best bid: ${best(desk, "bids")}. Best ask: ${best(desk, "asks")}.` }),
  Component: Venues,
});
