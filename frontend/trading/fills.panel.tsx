/** The trader's own trades, newest first. */
import { useState } from "preact/hooks";
import { sign } from "../lib/decimal";
import { figure, money, price } from "../lib/format";
import { Empty, Side, Table } from "../lib/parts";
import { Term } from "../lib/Term";
import { timeOfDay } from "../lib/time";
import { type Desk, trades } from "./desk";
import { fillActions, registerPanel } from "./panels";

const FIRST_ROWS = 30;

function Fills({ desk }: { desk: Desk }) {
  const [all, setAll] = useState(false);
  const fills = desk.fills.slice(all ? 0 : -FIRST_ROWS).reverse();
  if (!fills.length) return <Empty title="No fills yet">Each of your trades is listed here.</Empty>;
  const accrues = fills.some((fill) => fill.accrued_interest);
  const charged = fills.some((fill) => sign(fill.fee));
  const named = fills.some((fill) => fill.counterparty);
  return (
    <>
      <Table label="Your fills" kind="compact stacked">
        <thead>
          <tr>
            <th>Time</th>
            <th>
              <Term name="fill" />
            </th>
            <th class="num">Price</th>
            {accrues && (
              <th class="num">
                <Term name="accrued_interest">Accrued</Term>
              </th>
            )}
            {charged && <th class="num">Fee</th>}
            <th class="num">Total</th>
            {named && (
              <th>
                <Term name="counterparty" />
              </th>
            )}
            {fillActions.length > 0 && <td />}
          </tr>
        </thead>
        <tbody>
          {fills.map((fill) => (
            <tr key={fill.trade + fill.side} class={fill.cancelled ? "cancelled" : ""}>
              <td class="muted">{timeOfDay(fill.time)}</td>
              <td class="deal">
                <span class="what">
                  <Side side={fill.side} /> {figure(fill.quantity)} {fill.symbol}
                </span>{" "}
                {fill.trade_code && <span class="badge">Swiss Block</span>}
                {fill.cancelled && <span class="badge bad">Cancelled</span>}
              </td>
              <td class="num" data-label="Price">
                {price(fill.price)}
              </td>
              {accrues && (
                <td class="num" data-label="Accrued">
                  {money(fill.accrued_interest)}
                </td>
              )}
              {charged && (
                <td class="num" data-label="Fee">
                  {money(fill.fee)}
                </td>
              )}
              <td class="num" data-label="Total">
                {money(fill.total, fill.currency)}
              </td>
              {named && <td data-label="Counterparty">{fill.counterparty}</td>}
              {fillActions.length > 0 && (
                <td class="num actions">
                  {fillActions.map(({ id, Component }) => (
                    <Component key={id} desk={desk} fill={fill} />
                  ))}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </Table>
      {fills.length < desk.fills.length && (
        <button type="button" class="button small quiet" onClick={() => setAll(true)}>
          Show the last {desk.fills.length}
        </button>
      )}
    </>
  );
}

registerPanel({ id: "fills", title: "Fills", place: "tab", order: 7, visible: trades, Component: Fills });
