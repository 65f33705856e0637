/** A market maker's or Specialist's two-sided quote. */
import type { ComponentChildren } from "preact";
import { useRef, useState } from "preact/hooks";
import { add, cmp, div, mul, sub } from "../lib/decimal";
import { figure, price } from "../lib/format";
import { NumberField, numberOf } from "../lib/NumberField";
import { Term } from "../lib/Term";
import { newId } from "./connection";
import { Deadline } from "./Deadline";
import { type Desk, mayCancel, obstacle, tellAnswer, usedUp } from "./desk";
import { problemWith } from "./draft";
import { firstQuote, nudgeSteps } from "./firstQuote";
import type { Making } from "./payloads";
import { stepQuantity, usualQuantity } from "./quantities";
import { useShortcuts } from "./shortcuts";
import { priceText, stepAt, stepPrice } from "./steps";
import { type QuoteKind, useQuoting } from "./useQuoting";
import { useSending } from "./useSending";
import { Why } from "./Why";

const SIDES = ["bid", "ask"] as const;
type Pad = Record<"bid" | "ask" | "bid_quantity" | "ask_quantity", string>;

/** Each nudge: its key, and the way in which it moves the bid and the ask. */
const NUDGES = { Down: ["d", -1, -1], Up: ["u", 1, 1], Narrow: ["n", 1, -1], Widen: ["w", -1, 1] } as const;

/** The standing quote, or a first one around the reference price. */
function firstPad(desk: Desk, making: Making): Pad {
  const pad = firstQuote(desk.instrument, desk.book.reference_price, usualQuantity(desk), making);
  for (const side of SIDES) {
    const [standing, size] = [making.quote?.[side], making.quote?.[`${side}_quantity`]];
    if (standing) pad[side] = priceText(desk.instrument, standing);
    if (size) pad[`${side}_quantity`] = String(size);
  }
  return pad;
}

function spreadOf(pad: Pad): string | null {
  const [bid, ask] = [numberOf(pad.bid), numberOf(pad.ask)];
  return bid && ask && cmp(bid, ask) < 0 ? `${div(mul(sub(ask, bid), 200), add(ask, bid), 2)}%` : null;
}

function Standing({ desk, making }: { desk: Desk; making: Making }) {
  const { quote, request_deadline, quote_deadline } = making;
  if (request_deadline != null) {
    return (
      <p class="notice warn standing">
        <strong>{making.role === "specialist" ? "The book is blocked." : "Quote request."}</strong> Send a
        quote within <Deadline desk={desk} at={request_deadline} />.
      </p>
    );
  }
  if (!quote) return <p class="notice standing">You have no quote in the market.</p>;
  const side = (name: "bid" | "ask") =>
    quote[name]
      ? `${price(quote[name], desk.places)}${quote.binding ? ` × ${figure(making[`${name}_remaining`])}` : ""}`
      : "none";
  return (
    <p class={`notice standing ${usedUp(making) ? "warn" : "info"}`}>
      {quote.binding ? "Your quote" : "Your estimate"}: <span class="num">{side("bid")}</span> /{" "}
      <span class="num">{side("ask")}</span>
      {quote_deadline != null && (
        <>
          . Expires in <Deadline desk={desk} at={quote_deadline} />
        </>
      )}
    </p>
  );
}

export function QuotePad({ desk, making }: { desk: Desk; making: Making }) {
  const { instrument, book } = desk;
  const element = useRef<HTMLFormElement>(null);
  const [pad, setPad] = useState(() => firstPad(desk, making));
  const [errors, setErrors] = useState<Record<string, ComponentChildren>>({});
  const blocked = obstacle(desk);
  const stride = nudgeSteps(instrument, book.previous_close, making);
  const change = (changes: Partial<Pad>) => {
    setPad((old) => ({ ...old, ...changes }));
    setErrors({});
  };

  const quoting = useQuoting(desk);
  const send = async (op: QuoteKind, values: Pad) => {
    if (blocked) return;
    const fields: Record<string, string | number> = {};
    const problems: Record<string, string> = {};
    for (const side of SIDES.filter((each) => values[each].trim())) {
      for (const name of [side, `${side}_quantity`] as const) {
        const whole = name !== side;
        const problem = problemWith(values[name], { whole }, op === "quote");
        const value = numberOf(values[name], { whole });
        if (problem) problems[name] = problem;
        else if (value) fields[name] = whole ? Number(value) : value;
      }
    }
    if (!values.bid.trim() && !values.ask.trim()) problems.bid = "Fill in a bid, an ask or both.";
    setErrors(problems);
    if (Object.keys(problems).length) return;
    const answer = await quoting.send(op, { op, id: newId(), symbol: instrument.symbol, ...fields });
    if (answer.event !== "rejected") return;
    if (answer.field in values) setErrors({ [answer.field]: <Why reason={answer as never} /> });
    else desk.tell({ tone: "bad", text: "Quote refused.", reason: answer as never });
  };

  const nudge = ([, ...steps]: (typeof NUDGES)[keyof typeof NUDGES]) => {
    const next = { ...pad };
    SIDES.forEach((side, index) => {
      if (pad[side].trim())
        next[side] = stepPrice(instrument, pad[side], (steps[index] ?? 0) * stride, book.reference_price);
    });
    if (next.bid.trim() && next.ask.trim() && !spreadOf(next)) return;
    change(next);
    const standing = quoting.standing();
    if (standing) send(standing, next);
  };
  const withdraw = async () =>
    tellAnswer(
      desk,
      await quoting.send(null, { op: "cancel_all", symbol: instrument.symbol, quotes_only: true }),
    );
  useShortcuts({
    ...Object.fromEntries(Object.values(NUDGES).map((each) => [each[0], () => nudge(each)])),
    q: () => element.current?.requestSubmit(),
  });
  const { sending, handlers } = useSending(`${JSON.stringify(pad)} ${making.request_deadline}`, () =>
    send("quote", pad),
  );

  const field = (name: keyof Pad, label: string) => {
    const whole = name.endsWith("quantity");
    const step = (steps: number) =>
      whole
        ? stepQuantity(desk, pad[name], steps)
        : stepPrice(instrument, pad[name], steps, book.reference_price);
    return (
      <NumberField
        name={name}
        label={label}
        whole={whole}
        value={pad[name]}
        error={errors[name]}
        onInput={(text) => change({ [name]: text })}
        onStep={(steps) => change({ [name]: step(steps) })}
      />
    );
  };
  return (
    <form ref={element} class="ticket pad" aria-label="Quote pad" noValidate {...handlers}>
      <Standing desk={desk} making={making} />
      <div class="ticket-fields">
        {field("bid", "Bid")}
        {field("ask", "Ask")}
        {field("bid_quantity", "Bid size")}
        {field("ask_quantity", "Ask size")}
      </div>
      <div class="nudges">
        {Object.entries(NUDGES).map(([label, each]) => (
          <button
            key={label}
            type="button"
            class="button small"
            aria-keyshortcuts={each[0]}
            onClick={() => nudge(each)}
          >
            <span>{label}</span>
          </button>
        ))}
      </div>
      <button
        type="submit"
        class="button large primary"
        aria-keyshortcuts="q"
        aria-disabled={Boolean(blocked) || sending}
      >
        {blocked ?? "Send quote"}
      </button>
      <div class="cluster spread">
        {making.role === "specialist" && (
          <button
            type="button"
            class="button small"
            disabled={Boolean(blocked)}
            onClick={() => send("estimate", pad)}
          >
            Send as estimate
          </button>
        )}
        <button
          type="button"
          class="button small danger"
          disabled={!making.quote || !mayCancel(desk)}
          onClick={withdraw}
        >
          Withdraw
        </button>
      </div>
      <dl class="facts totals">
        <div>
          <dt>One nudge</dt>
          <dd>{price(mul(stepAt(instrument, book.reference_price), stride))}</dd>
        </div>
        <div>
          <dt>
            <Term name="spread" />
          </dt>
          <dd>{spreadOf(pad) ?? "–"}</dd>
        </div>
        <div>
          <dt>
            <Term name="position">Inventory</Term>
          </dt>
          <dd>{figure(desk.portfolio.holdings[instrument.asset] ?? 0)}</dd>
        </div>
      </dl>
    </form>
  );
}
