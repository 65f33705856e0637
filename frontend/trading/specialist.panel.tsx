/** Every order in the instrument, which only its Specialist sees. */
import { figure } from "../lib/format";
import { Empty, Side, Table } from "../lib/parts";
import { timeOfDay } from "../lib/time";
import type { Desk } from "./desk";
import { terms } from "./outcomes";
import { registerPanel } from "./panels";

function everyOrder({ making }: Desk) {
  const { waiting = [], stops = [], bids = [], asks = [] } = making ?? {};
  const groups = { "Held by the block": waiting, "In the book": [...asks, ...bids], Stop: stops };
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
          <th>Where</th>
          <th>Side</th>
          <th class="num">Quantity</th>
          <th class="num">Price</th>
          <th>Terms</th>
          <th>Entered</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ place, order }, index) => (
          <tr key={index}>
            <td>{place}</td>
            <td>
              <Side side={order.side} />
            </td>
            <td class="num">{figure(order.remaining)}</td>
            <td class="num">{terms(order, desk.places)}</td>
            <td>{order.all_or_none ? "All or none" : order.validity.toUpperCase()}</td>
            <td class="muted">{timeOfDay(order.time)}</td>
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
  Component: WholeBook,
});
