/** The top of the screen: the instruments, then price, phase, time left, holdings and profit in one line. */
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Countdown, GameClock } from "../lib/clock";
import { div, mul, round, sub } from "../lib/decimal";
import { figure, money, price, signed, trend } from "../lib/format";
import { PhaseBadge, phaseName } from "../lib/parts";
import { Term, type TermName } from "../lib/Term";
import { epochMs } from "../lib/time";
import { type Desk, makes, STANDSTILL, trades } from "./desk";
import type { Task } from "./panels";
import type { Book } from "./payloads";
import { placesFor } from "./steps";
import { valuation } from "./valuation";

/** A longer list of instruments gets a search field. */
const SHORT_LIST = 8;

const lastPrice = (book: Book) => book.statistics.last ?? book.reference_price;

function Change({ book }: { book: Book }) {
  const percent = div(mul(sub(lastPrice(book), book.previous_close), 100), book.previous_close, 2);
  return <span class={`num ${trend(percent)}`}>{signed(percent, 2)}%</span>;
}

export function InstrumentList({ desk }: { desk: Desk }) {
  const [search, setSearch] = useState("");
  const list = useRef<HTMLElement>(null);
  useEffect(() => {
    const chosen = list.current?.querySelector<HTMLElement>("[aria-pressed=true]");
    if (!list.current || !chosen) return;
    const { clientWidth, scrollLeft } = list.current;
    const covered = list.current.querySelector("input")?.offsetWidth ?? 0;
    const [least, most] = [chosen.offsetLeft + chosen.offsetWidth - clientWidth, chosen.offsetLeft - covered];
    list.current.scrollLeft = Math.min(most, Math.max(least, scrollLeft));
  }, [desk.instrument.symbol]);
  if (desk.instruments.length < 2) return null;
  const found = desk.instruments.filter(({ symbol, name, isin }) =>
    `${symbol} ${name} ${isin}`.toLowerCase().includes(search.trim().toLowerCase()),
  );
  return (
    <nav ref={list} class="instruments" aria-label="Instruments">
      {desk.instruments.length > SHORT_LIST && (
        <input
          type="search"
          aria-label="Find an instrument"
          placeholder="Find"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      {found.map((instrument) => {
        const { symbol } = instrument;
        const book = desk.market.books.get(symbol) as Book;
        const own = makes(desk.market.making.get(symbol)) && "Your desk";
        const note = book.phase === "continuous" ? own : phaseName(book.phase);
        return (
          <button
            key={symbol}
            type="button"
            aria-pressed={instrument === desk.instrument}
            onClick={() => desk.select(symbol)}
          >
            <strong>{symbol}</strong>
            <span class="num">{price(lastPrice(book), placesFor(instrument, book.previous_close))}</span>
            {note ? <span class="note">{note}</span> : <span class="muted name">{instrument.name}</span>}
            <Change book={book} />
          </button>
        );
      })}
      {!found.length && <p class="muted">Nothing matches.</p>}
    </nav>
  );
}

/** What comes next and when: the end of an interruption, the next phase or the end of the game. */
function Upcoming({ desk }: { desk: Desk }) {
  const { book, game, clock } = desk;
  const names: Record<string, string> = { continuous: "Opens", post_trading: "Closes", closed: "Closes" };
  const phase = book.next_phase ?? "";
  const candidates: [string, string | null][] = [
    ["Game ends", game.ends_at],
    ["Resumes", book.until],
    [names[phase] ?? phaseName(phase), book.next_phase_at],
  ];
  const [next] = candidates.filter(([, at]) => at).sort(([, a], [, b]) => epochMs(a ?? 0) - epochMs(b ?? 0));
  if (!next?.[1]) return <>{book.phase === "continuous" ? "Stays open" : "No end set"}</>;
  return (
    <>
      {next[0]} in <Countdown clock={clock} until={next[1]} />
    </>
  );
}

function Figure(props: { label: ComponentChildren; name: string; children: ComponentChildren }) {
  return (
    <div class={props.name}>
      <dt>{props.label}</dt>
      <dd class="num">{props.children}</dd>
    </div>
  );
}

export function Overview({ desk, task }: { desk: Desk; task?: Task | null }) {
  const { instrument, book, game, places } = desk;
  const { profit } = valuation(desk.market);
  const day =
    game.days && game.days > 1 ? `Day ${Math.min(game.days, game.days_traded + 1)} of ${game.days}` : "Time";
  return (
    <section class="card overview" aria-label="Overview">
      <div class="quote-line" data-tour="price">
        <h2>
          {instrument.symbol} <span class="muted">{instrument.name}</span>
        </h2>
        <p>
          <strong class="last num">{price(lastPrice(book), places)}</strong>{" "}
          <span class="muted">{instrument.quotation === "percent" ? "%" : instrument.currency}</span>{" "}
          {book.statistics.last ? <Change book={book} /> : <Term name="reference_price">reference</Term>}
        </p>
      </div>
      <div class="phase-line">
        {game.status === "running" ? (
          <>
            <Term name={book.phase as TermName}>
              <PhaseBadge phase={book.phase} />
            </Term>
            <p>
              <Upcoming desk={desk} />
            </p>
          </>
        ) : (
          <>
            <span class={game.status === "paused" ? "badge warn" : "badge"}>{STANDSTILL[game.status]}</span>
            <p class="muted">{phaseName(book.phase)}</p>
          </>
        )}
      </div>
      <dl class="figures market-figures">
        <Figure name="clock" label={game.speed > 1 ? `${day}, ${game.speed}×` : day}>
          <GameClock clock={desk.clock} />
        </Figure>
        <Figure name="range" label="Low – high">
          {book.statistics.last
            ? `${price(book.statistics.low, places)} – ${price(book.statistics.high, places)}`
            : "–"}
        </Figure>
        <Figure name="volume" label={<Term name="volume" />}>
          {figure(book.statistics.volume)}
        </Figure>
      </dl>
      {task && ["running", "paused"].includes(game.status) && (
        <p class={`notice task ${task.tone ?? ""}`}>
          <span>{task.text}</span>
        </p>
      )}
      <dl class="figures own-figures" data-tour="account" hidden={!trades(desk)}>
        <Figure name="holding" label={<Term name="position">You hold</Term>}>
          {figure(desk.portfolio.holdings[instrument.asset] ?? 0)}
        </Figure>
        <Figure name="cash" label={<Term name="cash">Cash, {instrument.currency}</Term>}>
          {money(desk.portfolio.cash[instrument.currency] ?? 0)}
        </Figure>
        <Figure
          name="profit"
          label={
            <Term name="profit">Profit{instrument.currency !== game.currency && `, ${game.currency}`}</Term>
          }
        >
          <span class={trend(round(profit, 2))}>{signed(profit, 2)}</span>
        </Figure>
      </dl>
    </section>
  );
}
