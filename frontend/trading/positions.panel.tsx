/** Holdings, cash, what they are worth, and the game's limits on them. */
import { round, sign } from "../lib/decimal";
import { figure, money, price, signed, trend } from "../lib/format";
import { Table } from "../lib/parts";
import { Term } from "../lib/Term";
import { type Desk, trades } from "./desk";
import { registerPanel } from "./panels";
import type { Portfolio } from "./payloads";
import { mark, valuation } from "./valuation";

function limitsOf({ limits, fees, currency }: Portfolio): string {
  const { credit, short, gross, net, fine } = limits;
  return [
    credit === null
      ? "Credit has no limit."
      : sign(credit)
        ? `Credit up to ${money(credit, "CHF")}.`
        : "No credit.",
    short === null
      ? "Short sales have no limit."
      : short
        ? `Short sales up to ${figure(short)}.`
        : "No short sales.",
    gross !== null && `Gross position up to ${figure(gross)}.`,
    net !== null && `Net position up to ${figure(net)}.`,
    fine !== null && `Each unit past a position limit is fined ${price(fine)}.`,
    sign(fees) !== 0 && `Fees so far: ${money(fees, currency)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const Profit = ({ amount }: { amount: string }) => (
  <td class={`num ${trend(round(amount, 2))}`} data-label="Profit">
    {signed(amount, 2)}
  </td>
);

function Positions({ desk }: { desk: Desk }) {
  const { portfolio, market, game } = desk;
  const { value, profit } = valuation(market);
  return (
    <>
      <Table label="Your positions and cash" kind="compact stacked">
        <thead>
          <tr>
            <th>Holding</th>
            <th class="num">Amount</th>
            <th class="num">
              <Term name="available" />
            </th>
            <th class="num">
              <Term name="average_price">Paid</Term>
            </th>
            <th class="num">Now</th>
            <th class="num">Worth</th>
            <th class="num">Profit</th>
          </tr>
        </thead>
        <tbody>
          {portfolio.positions.map((position) => {
            const marked = mark(market, position);
            return (
              <tr key={position.asset}>
                <th scope="row" class="whole">
                  {position.asset}
                </th>
                <td class="num" data-label="Amount">
                  {figure(position.quantity)}
                </td>
                <td class="num" data-label="Available">
                  {figure(position.available)}
                </td>
                <td class="num" data-label="Paid">
                  {price(position.average_price)}
                </td>
                <td class="num" data-label="Now">
                  {price(marked.price)}
                </td>
                <td class="num" data-label="Worth">
                  {money(marked.worth, position.currency)}
                </td>
                <Profit amount={marked.profit} />
              </tr>
            );
          })}
          {Object.entries(portfolio.cash).map(([currency, amount]) => (
            <tr key={currency}>
              <th scope="row" class="whole">
                Cash
              </th>
              <td class="num" data-label="Amount">
                {money(amount)}
              </td>
              <td class="num" data-label="Available">
                {money(portfolio.available_cash[currency])}
              </td>
              <td colSpan={2} />
              <td class="num" data-label="Worth">
                {money(amount, currency)}
              </td>
              <td />
            </tr>
          ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row" colSpan={5} class="whole">
              Account
            </th>
            <td class="num" data-label="Worth">
              {money(value, game.currency)}
            </td>
            <Profit amount={profit} />
          </tr>
        </tfoot>
      </Table>
      <p class="help">{limitsOf(portfolio)}</p>
    </>
  );
}

registerPanel({
  id: "positions",
  title: "Positions",
  place: "tab",
  order: 8,
  visible: trades,
  Component: Positions,
});
