/** The depth of the selected instrument, or on a Specialist's market their quote. */
import { useState } from "preact/hooks";
import { cmp } from "../lib/decimal";
import { figure, price } from "../lib/format";
import { Ladder, type Level } from "../lib/Ladder";
import { Term } from "../lib/Term";
import type { Desk } from "./desk";
import type { AnonymousOrder, BookLevel, Side } from "./payloads";
import type { Pick } from "./Ticket";

/** On a small screen, a deeper ladder would push the best prices or the tape out of view. */
const SHALLOW = 5;
const DEEPEST = 10;

interface Props {
  desk: Desk;
  onPick: (pick: Pick) => void;
}

const taking = (resting: Side): Side => (resting === "buy" ? "sell" : "buy");

function lit(levels: BookLevel[], atMarket: number): Level[] {
  const limits = levels.map((level) => ({ ...level, quantity: level.quantity ?? 0 }));
  return atMarket ? [{ price: null, quantity: atMarket }, ...limits] : limits;
}

/** Orders in priority order, added up by price. */
function summed(orders: AnonymousOrder[] = []): Level[] {
  const levels: Level[] = [];
  for (const order of orders) {
    const [limit, last] = [order.counted_price ?? order.price, levels.at(-1)];
    if (last && (last.price && limit ? !cmp(last.price, limit) : last.price === limit))
      last.quantity += order.remaining;
    else levels.push({ price: limit, quantity: order.remaining });
  }
  return levels;
}

function Depth({ desk, onPick, depth }: Props & { depth: number }) {
  const { instrument, book, making, places } = desk;
  const whole = making?.role === "specialist";
  const own = desk.orders
    .filter((order) => order.symbol === instrument.symbol && order.stage === "book")
    .map((order) => ({
      side: order.side,
      price: order.counted_price ?? order.price,
      quantity: order.remaining,
    }));
  const yields = {
    title: <Term name="yield">Yield</Term>,
    of: (level: Level) => ((level as BookLevel).yield ? `${figure((level as BookLevel).yield, 2)}%` : ""),
  };
  const calling = ["pre_trading", "auction"].includes(book.phase) && !whole;
  const theoretical = book.auction ? (
    <span class="theoretical">
      <Term name="theoretical_price">Auction price</Term> <strong>{price(book.auction.price, places)}</strong>{" "}
      × {figure(book.auction.volume)}
    </span>
  ) : (
    <Term name="theoretical_price">No auction price yet</Term>
  );
  return (
    <Ladder
      bids={whole ? summed(making.bids) : lit(book.bids, book.market_bid_quantity)}
      asks={whole ? summed(making.asks) : lit(book.asks, book.market_ask_quantity)}
      places={places}
      depth={depth}
      own={own}
      extra={instrument.bond && !whole ? yields : undefined}
      between={calling ? theoretical : undefined}
      onPick={(level, resting) => desk.live && onPick({ side: taking(resting), price: level.price })}
    />
  );
}

function SpecialistQuote({ desk, onPick }: Props) {
  const { book, places } = desk;
  const tile = (side: Side, level: BookLevel | undefined) => (
    <button
      type="button"
      class={`quote-tile ${side}-text`}
      disabled={!level || !desk.live}
      onClick={() => onPick({ side, price: level?.price })}
    >
      <span>{side === "buy" ? "Ask: you buy at" : "Bid: you sell at"}</span>
      <strong class="num">{price(level?.price, places)}</strong>
      <span class="muted">{level?.quantity ? `up to ${figure(level.quantity)}` : "no size"}</span>
    </button>
  );
  return (
    <div class="quote-tiles">
      {tile("sell", book.bids[0])}
      {tile("buy", book.asks[0])}
      <p class="small muted">
        {book.binding == null ? (
          "There is no quote just now."
        ) : book.binding ? (
          <Term name="quote">Binding quote</Term>
        ) : (
          <Term name="estimate">Only an estimated price</Term>
        )}
      </p>
    </div>
  );
}

export function BookCard(props: Props) {
  const { instrument, making } = props.desk;
  const [deep, setDeep] = useState(() => matchMedia("(min-width: 62rem) and (min-height: 56rem)").matches);
  const levels = making?.role === "specialist" ? DEEPEST : Math.min(instrument.depth, DEEPEST);
  const quoteOnly = instrument.model === "specialist" && making?.role !== "specialist";
  return (
    <section class="card flush book" aria-label="Prices" data-tour="book">
      <header class="card-head">
        <h2>{quoteOnly ? <Term name="specialist">Specialist's prices</Term> : <Term name="order_book" />}</h2>
        {levels > SHALLOW && !quoteOnly && (
          <button type="button" class="button small quiet" onClick={() => setDeep(!deep)}>
            {deep ? "Less" : "More"}
            <span class="visually-hidden"> depth</span>
          </button>
        )}
      </header>
      {quoteOnly ? (
        <SpecialistQuote {...props} />
      ) : (
        <Depth {...props} depth={deep ? levels : Math.min(levels, SHALLOW)} />
      )}
    </section>
  );
}
