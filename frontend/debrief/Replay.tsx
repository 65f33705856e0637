import { useEffect, useRef, useState } from "preact/hooks";
import { figure as number, price } from "../lib/format";
import { Ladder } from "../lib/Ladder";
import { Empty, Notice, PhaseBadge, Segmented, Side, Table } from "../lib/parts";
import { Tape } from "../lib/Tape";
import { dayOf, timeOfDay } from "../lib/time";
import { type Figure, timeAt } from "./figure";
import { Plot } from "./Plot";
import { type Moment, type OrderLine, useSeeking } from "./seeking";

interface Story {
  number: number;
  played: number;
  time: number;
  tone: string;
  audience: string;
  headline: string;
  body: string;
}

interface Props {
  url: string;
  figure: Figure;
  steps: number;
  ladder: { title: string; depth: number };
  stories: Story[];
  staff: boolean;
  moment: Moment;
}

const FRAME_MS = 200;
const SPEEDS = ["1", "4", "16"].map((id) => ({ id, label: `${id}×` }));
const STORIES_SHOWN = 4;

function Stories({ stories, onSeek }: { stories: Story[]; onSeek: (played: number) => void }) {
  if (!stories.length) return <Empty title="No news so far" />;
  return (
    <ol class="stories">
      {stories
        .slice(-STORIES_SHOWN)
        .reverse()
        .map((story) => (
          <li key={story.number}>
            <span class={`story-number tone-${story.tone}`}>{story.number}</span>
            <div>
              <strong>{story.headline}</strong>{" "}
              {story.audience && <span class="badge">{story.audience}</span>}
              <p class="muted small">{story.body}</p>
            </div>
            <button type="button" class="button small quiet" onClick={() => onSeek(story.played)}>
              {timeOfDay(story.time)}
            </button>
          </li>
        ))}
    </ol>
  );
}

function Orders({ orders, places, label }: { orders: OrderLine[]; places: number; label: string }) {
  if (!orders.length) return <Empty title="No open orders" />;
  return (
    <Table label={label}>
      <thead>
        <tr>
          <th>Trader</th>
          <th>Side</th>
          <th class="num">Open</th>
          <th class="num">Limit</th>
          <th>
            <span class="visually-hidden">Its story</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {orders.map((order) => (
          <tr key={order.url}>
            <td>
              {order.who} {order.note && <span class="badge">{order.note}</span>}
            </td>
            <td>
              <Side side={order.side} />
            </td>
            <td class="num">{number(order.quantity)}</td>
            <td class="num">{order.price ? price(order.price, places) : "Market"}</td>
            <td class="num">
              <a href={order.url}>Why?</a>
            </td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

export function Replay({ url, figure, steps, ladder, stories, staff, moment: first }: Props) {
  const { moment, played, error, seek, stepBy } = useSeeking(url, first);
  const [playing, setPlaying] = useState(false);
  const [speed, setSpeed] = useState("4");
  const [named, setNamed] = useState(false);
  const position = useRef(played);
  position.current = played;
  const { width: length, places, clock = [] } = figure;
  const time = timeAt(clock, played);

  useEffect(() => {
    if (!playing) return;
    const timer = setInterval(() => {
      const at = Math.min(position.current + FRAME_MS * Number(speed), length);
      seek({ at });
      if (at === length) setPlaying(false);
    }, FRAME_MS);
    return () => clearInterval(timer);
  }, [playing, speed]);
  useEffect(() => {
    if (error) setPlaying(false);
    // The address holds the moment, so that "Why?" and the back button return to it.
    if (playing) return;
    const address = new URL(location.href);
    address.searchParams.delete("at");
    address.searchParams.set("step", String(moment.step));
    const timer = setTimeout(() => history.replaceState(null, "", address), 300);
    return () => clearTimeout(timer);
  }, [playing, moment.step, error]);

  const jump = (at: number) => seek({ at });
  const step = (by: number) => {
    setPlaying(false);
    stepBy(by);
  };
  const togglePlaying = () => {
    if (!playing && played >= length) jump(0);
    setPlaying(!playing);
  };
  const onSliderKey = (event: KeyboardEvent) => {
    const way = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    jump(Math.min(Math.max(played + way * Math.ceil(length / 200), 0), length));
  };
  const told = stories.filter((story) => story.played <= moment.played);
  const headline = told.at(-1);
  const ordersTitle = staff ? "Orders in line" : "Your open orders";

  return (
    <div class="replay">
      <section class="card stack tight replay-main" aria-label="The moment">
        <div class="cluster spread">
          <dl class="stats replay-now">
            <div>
              <dt>{dayOf(time)}</dt>
              <dd>{timeOfDay(time)}</dd>
            </div>
            <div>
              <dt>Last price</dt>
              <dd>{price(moment.last_price, places)}</dd>
            </div>
            {moment.true_value && (
              <div>
                <dt>True value</dt>
                <dd>{price(moment.true_value, places)}</dd>
              </div>
            )}
          </dl>
          <PhaseBadge phase={moment.phase} />
        </div>
        {stories.length > 0 && (
          <p class="replay-headline" aria-hidden="true">
            {headline && <span class={`story-number tone-${headline.tone}`}>{headline.number}</span>}
            <strong>{headline?.headline}</strong>
          </p>
        )}
        <Plot figure={figure} cursor={played} onSeek={jump}>
          <input
            type="range"
            aria-label="Moment of the game"
            aria-valuetext={timeOfDay(time)}
            min={0}
            max={length}
            value={played}
            onInput={(event) => jump(Number(event.currentTarget.value))}
            onKeyDown={onSliderKey}
          />
        </Plot>
        <div class="cluster">
          <button type="button" class="button primary replay-play" onClick={togglePlaying}>
            {playing ? "Pause" : "Play"}
          </button>
          <Segmented label="Speed" options={SPEEDS} value={speed} onChange={setSpeed} />
          <button type="button" class="button" onClick={() => step(-1)}>
            Step back
          </button>
          <button type="button" class="button" onClick={() => step(1)}>
            Step on
          </button>
          <span class="muted small">
            Step {number(moment.step)} of {number(steps)}
          </span>
        </div>
        {error && (
          <Notice tone="bad">
            {error}{" "}
            <button type="button" class="button small" onClick={() => jump(played)}>
              Try again
            </button>
          </Notice>
        )}
        <p class="replay-latest" aria-live={playing ? "off" : "polite"}>
          {moment.latest.map(({ text, url }, index) => (
            <span key={index}>{url ? <a href={url}>{text}</a> : text} </span>
          ))}
        </p>
      </section>

      <section class={error ? "card flush stale" : "card flush"} aria-labelledby="replay-book">
        <header class="card-head">
          <h2 id="replay-book">{ladder.title}</h2>
        </header>
        <Ladder bids={moment.bids} asks={moment.asks} own={moment.own} places={places} depth={ladder.depth} />
        {moment.reason && (
          <p class="small">
            {moment.reason.message}{" "}
            {moment.reason.rule_link && <a href={moment.reason.rule_link}>{moment.reason.rule}</a>}
          </p>
        )}
      </section>

      <section class="card flush" aria-labelledby="replay-tape">
        <header class="card-head">
          <h2 id="replay-tape">Tape</h2>
        </header>
        <Tape trades={moment.tape} places={places} rows={13} />
      </section>
      <div class="replay-below">
        <section class="card flush" aria-labelledby="replay-news">
          <header class="card-head">
            <h2 id="replay-news">News</h2>
          </header>
          <Stories stories={told} onSeek={jump} />
        </section>
        <section class="card flush" aria-labelledby="replay-orders">
          <header class="card-head">
            <h2 id="replay-orders">{ordersTitle}</h2>
            {staff && (
              <label class="check small">
                <input type="checkbox" checked={named} onChange={() => setNamed(!named)} /> Show names
              </label>
            )}
          </header>
          <Orders
            orders={moment.orders.map((order) => (staff && !named ? { ...order, who: "Trader" } : order))}
            places={places}
            label={`${ordersTitle}, as a table`}
          />
        </section>
      </div>
    </div>
  );
}
