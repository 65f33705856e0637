/** Every order in the instrument, which only its Specialist sees. */
import { cmp } from "../lib/decimal";
import { figure } from "../lib/format";
import { Empty, Side, Table } from "../lib/parts";
import { timeOfDay } from "../lib/time";
import { type Desk, usedUp } from "./desk";
import { terms } from "./outcomes";
import { registerPanel, type Task } from "./panels";
import type { AnonymousOrder } from "./payloads";

/** Each side's stops in the order in which a moving price would reach them. */
const nearestFirst = (a: AnonymousOrder, b: AnonymousOrder) =>
  a.side.localeCompare(b.side) || cmp(a.stop_price ?? 0, b.stop_price ?? 0) * (a.side === "buy" ? 1 : -1);

function task({ making, book }: Desk): Task {
  if (making?.request_deadline != null) return { tone: "warn", text: "An order waits for your quote." };
  if (!making?.quote)
    return { tone: "warn", text: `You are the Specialist in ${book.symbol}: send a quote.` };
  if (usedUp(making)) return { tone: "warn", text: "A side of your quote is used up: send it again." };
  return { text: `You are the Specialist in ${book.symbol}. Move your quote as orders come.` };
}

function everyOrder({ making }: Desk) {
  const { waiting = [], stops = [], bids = [], asks = [] } = making ?? {};
  const groups = {
    "Held by the block": waiting,
    "In the book": [...asks, ...bids],
    Stop: [...stops].sort(nearestFirst),
  };
  return Object.entries(groups).flatMap(([place, orders]) =>
    orders.filter((order) => !order.quote).map((order) => ({ place, order })),
  );
}

function WholeBook({ desk }: { desk: Desk }) {
  const rows = everyOrder(desk);
  if (!rows.length)
    return <Empty title="No customer orders">Orders and stops appear here as they arrive.</Empty>;
  return (
    <Table label="All orders and stops">
      <thead>
        <tr>
          <th class="roomy">Where</th>
          <th>Side</th>
          <th class="num">Quantity</th>
          <th class="num">Price</th>
          <th>Terms</th>
          <th class="roomy">Entered</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ place, order }, index) => (
          <tr key={index}>
            <td class="roomy">{place}</td>
            <td>
              <Side side={order.side} /> {order.stage === "queue" && <span class="badge warn">Held</span>}
            </td>
            <td class="num">{figure(order.remaining)}</td>
            <td class="num">{terms(order, desk.places)}</td>
            <td>{order.all_or_none ? "All or none" : order.validity.toUpperCase()}</td>
            <td class="muted roomy">{timeOfDay(order.time)}</td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

registerPanel({
  id: "specialist",
  title: "Whole book",
  place: "tab",
  order: 5,
  visible: (desk) => desk.making?.role === "specialist",
  count: (desk) => everyOrder(desk).length,
  task,
  Component: WholeBook,
});
