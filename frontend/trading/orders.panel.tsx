/** The trader's open orders, and below them those that have just ended, each with the reason. */
import { useEffect, useRef, useState } from "preact/hooks";
import { figure } from "../lib/format";
import { getJson } from "../lib/http";
import { Empty, Side, Table } from "../lib/parts";
import { Term } from "../lib/Term";
import { dayOf, timeOfDay } from "../lib/time";
import { AmendDialog } from "./AmendDialog";
import { act, type Desk, mayCancel, obstacle, trades } from "./desk";
import { KEPT_ENDED } from "./market";
import { standing, terms } from "./outcomes";
import { registerPanel } from "./panels";
import type { Command, Order } from "./payloads";
import { Why } from "./Why";

/** A program may keep thousands of orders on the same account. */
const MOST_ROWS = 100;
/** Tradegate makes small orders all-or-none unasked, so this tag explains itself. */
const ALL_OR_NONE = "All or none";

function tags(order: Order, desk: Desk): string[] {
  const numberOf = (id: string) => desk.orders.find((other) => other.id === id)?.number;
  const open = order.status === "open";
  return [
    order.quote && "Quote",
    order.validity === "gtd" && order.expires
      ? `Until ${dayOf(order.expires)}, ${timeOfDay(order.expires).slice(0, 5)}`
      : order.validity !== "day" && order.validity.toUpperCase(),
    order.peak && `Shows ${figure(order.peak)}`,
    order.all_or_none && ALL_OR_NONE,
    open && order.cancels && `OCO with no. ${numberOf(order.cancels) ?? "–"}`,
    open && order.after && `After no. ${numberOf(order.after) ?? "–"}`,
    order.algorithmic && "Program",
  ].filter((tag) => typeof tag === "string");
}

/** While the pointer is on the table its rows keep their places, so that a fill cannot move another Cancel under it. */
function useRows(desk: Desk, pointing: boolean): Order[] {
  const held = useRef<Order[]>([]);
  const fresh = [...desk.orders.slice(-MOST_ROWS).reverse(), ...[...desk.market.ended].reverse()];
  if (pointing) {
    const latest = new Map(fresh.map((order) => [order.number, order]));
    const kept = held.current.map((order) => {
      const now = latest.get(order.number);
      latest.delete(order.number);
      return now ?? { ...order, status: order.status === "open" ? ("cancelled" as const) : order.status };
    });
    held.current = [...kept, ...latest.values()].slice(0, 2 * MOST_ROWS);
  } else {
    held.current = fresh;
  }
  return held.current;
}

/** An order that ended behind the trader's back still owes them its reason. */
function useEndedUnseen({ market, query, redraw }: Desk): void {
  useEffect(() => {
    if (!market.endedUnseen) return;
    return market.whenCalm(() =>
      getJson<{ orders: Order[] }>(`/api/v1/orders?open=false&limit=${KEPT_ENDED}&${query}`).then(
        ({ orders }) => {
          market.recallEnded(orders);
          redraw();
        },
        () => {}, // The next snapshot asks again.
      ),
    );
  }, [market]);
}

function Orders({ desk }: { desk: Desk }) {
  const [amending, setAmending] = useState<Order | null>(null);
  const [pointing, setPointing] = useState(false);
  const rows = useRows(desk, pointing);
  useEndedUnseen(desk);
  const cancel = (event: MouseEvent, command: Command) => {
    // The button is about to go, and the keyboard's place must not go with it.
    (event.target as Element).closest<HTMLElement>(".table-wrap")?.focus({ preventScroll: true });
    if (event.detail < 2) act(desk, command);
  };
  if (!rows.length && !amending)
    return <Empty title="No orders">An order that does not trade at once waits here.</Empty>;

  const row = (order: Order) => {
    const open = order.status === "open";
    const name = `${order.side} order no. ${order.number}`;
    const reason =
      order.suspended ?? (order.status !== "filled" && order.reason?.code !== "cancelled" && order.reason);
    return (
      <tr key={order.number} class={open ? "open" : "muted"}>
        <td class="muted num number">{order.number}</td>
        <td class="what">
          <Side side={order.side} /> <span class="num">{figure(order.quantity)}</span> {order.symbol}
        </td>
        <td class="terms">
          {terms(order)}{" "}
          {tags(order, desk).map((tag) => (
            <span key={tag} class="badge">
              {tag === ALL_OR_NONE ? <Term name="all_or_none">{tag}</Term> : tag}
            </span>
          ))}
        </td>
        <td class="state" colSpan={open ? 1 : 2}>
          {standing(order)}
          {order.filled > 0 && order.status !== "filled" && `, ${figure(order.filled)} filled`}
          {reason && (
            <>
              . <Why reason={reason} />
            </>
          )}
        </td>
        <td class="num actions" hidden={!open}>
          {open && !desk.readOnly && !order.quote && (
            <button
              type="button"
              class="button small quiet"
              aria-label={`Change ${name}`}
              disabled={Boolean(obstacle(desk))}
              onClick={() => setAmending(order)}
            >
              Change
            </button>
          )}
          {open && !desk.readOnly && (
            <button
              type="button"
              class="button small quiet danger"
              aria-label={`Cancel ${name}`}
              disabled={!mayCancel(desk)}
              onClick={(event) => cancel(event, { op: "cancel", id: order.id })}
            >
              Cancel
            </button>
          )}
        </td>
      </tr>
    );
  };

  return (
    <div
      class="orders"
      onPointerEnter={(event) => setPointing(event.pointerType === "mouse")}
      onPointerLeave={() => setPointing(false)}
    >
      <Table label="Your orders">
        <thead>
          <tr>
            <th class="num number">No.</th>
            <th class="what">Order</th>
            <th class="terms">Price</th>
            <th class="state">Status</th>
            <th class="num actions">
              <button
                type="button"
                class="button small danger"
                disabled={!desk.orders.length || !mayCancel(desk)}
                onClick={(event) => cancel(event, { op: "cancel_all" })}
              >
                Cancel all
              </button>
            </th>
          </tr>
        </thead>
        <tbody>{rows.map(row)}</tbody>
      </Table>
      {desk.orders.length > MOST_ROWS && <p class="help">The newest {MOST_ROWS} open orders are shown.</p>}
      {amending && <AmendDialog desk={desk} order={amending} onClose={() => setAmending(null)} />}
    </div>
  );
}

registerPanel({
  id: "orders",
  title: "Orders",
  place: "tab",
  order: 6,
  visible: trades,
  count: (desk) => desk.orders.length,
  Component: Orders,
});
