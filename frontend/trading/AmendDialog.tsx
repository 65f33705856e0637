/** Changes an open order's quantity, limit or stop. */
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { cmp } from "../lib/decimal";
import { figure } from "../lib/format";
import { NumberField, numberOf } from "../lib/NumberField";
import { Dialog, Notice } from "../lib/parts";
import { type Desk, obstacle } from "./desk";
import { problemWith } from "./draft";
import type { Instrument, Order } from "./payloads";
import { stepQuantity } from "./quantities";
import { priceText, stepPrice } from "./steps";
import { useSending } from "./useSending";
import { Why } from "./Why";

export function AmendDialog({ desk, order, onClose }: { desk: Desk; order: Order; onClose: () => void }) {
  const instrument = desk.market.instruments.get(order.symbol) as Instrument;
  const stop = order.stage === "stop" && order.stop_price;
  const [before] = useState<Record<string, string>>({
    quantity: String(order.quantity),
    ...(order.price && { price: priceText(instrument, order.price) }),
    ...(stop && { stop_price: priceText(instrument, stop) }),
  });
  const [typed, setTyped] = useState(before);
  const [errors, setErrors] = useState<Record<string, ComponentChildren>>({});
  const now = desk.market.orders.get(order.number);
  const labels: Record<string, string> = {
    quantity: "Total quantity",
    price: order.peg ? "Collar" : "Price",
    stop_price: "Stop",
  };

  const { sending, handlers } = useSending(JSON.stringify(typed), async () => {
    const changes: Record<string, string | number> = {};
    for (const [name, text] of Object.entries(typed)) {
      const whole = name === "quantity";
      const [value, problem] = [numberOf(text, { whole }), problemWith(text, { whole }, true)];
      if (problem || !value) return setErrors({ [name]: problem });
      // Only what was changed is sent: a trailing stop may have moved since the dialog opened.
      if (cmp(value, before[name] ?? 0)) changes[name] = whole ? Number(value) : value;
    }
    if (!Object.keys(changes).length) return onClose();
    const answer = await desk.send({ op: "amend", id: order.id, ...changes });
    if (answer.event !== "rejected") return onClose();
    setErrors({ [answer.field in typed ? answer.field : "form"]: <Why reason={answer as never} /> });
  });

  const set = (name: string, text: string) => {
    setTyped({ ...typed, [name]: text });
    setErrors({});
  };
  return (
    <Dialog title={`Change your order to ${order.side} ${order.symbol}`} onClose={onClose}>
      <form class="form" noValidate {...handlers}>
        <div class="field-row">
          {Object.entries(typed).map(([name, text]) => (
            <NumberField
              key={name}
              label={labels[name] ?? name}
              whole={name === "quantity"}
              value={text}
              error={errors[name]}
              onInput={(next) => set(name, next)}
              onStep={(steps) =>
                set(
                  name,
                  name === "quantity"
                    ? stepQuantity(
                        { ...desk, instrument, book: desk.market.books.get(instrument.symbol) ?? desk.book },
                        text,
                        steps,
                      )
                    : stepPrice(instrument, text, steps, before[name] ?? text),
                )
              }
            />
          ))}
        </div>
        <p class="help">
          {now?.filled ? `The total includes the ${figure(now.filled)} already filled. ` : ""}A new price or a
          larger quantity goes to the back of the queue.
        </p>
        {!now && <Notice tone="warn">This order has just ended.</Notice>}
        {errors.form && <Notice tone="bad">{errors.form}</Notice>}
        <div class="cluster end">
          <button type="button" class="button" onClick={onClose}>
            Close
          </button>
          <button
            type="submit"
            class="button primary"
            disabled={!now || Boolean(obstacle(desk))}
            aria-disabled={sending}
          >
            {obstacle(desk) ?? "Change order"}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
