/** Fetches the replay's moments. One request is under way at a time, and the newest wish goes next. */
import { useRef, useState } from "preact/hooks";
import { getJson, HttpError } from "../lib/http";
import type { Level } from "../lib/Ladder";
import type { TapeTrade } from "../lib/Tape";

export interface OrderLine {
  who: string;
  side: "buy" | "sell";
  price: string | null;
  quantity: number;
  note: string;
  url: string;
}

export interface Moment {
  step: number;
  played: number;
  phase: string;
  reason: { message: string; rule: string; rule_link: string | null } | null;
  last_price: string;
  true_value: string | null;
  bids: Level[];
  asks: Level[];
  own: (Level & { side: "buy" | "sell" })[];
  tape: TapeTrade[];
  orders: OrderLine[];
  latest: { text: string; url: string | null }[];
}

export type Wish = { at: number } | { step: number };

export function useSeeking(url: string, first: Moment) {
  const [moment, setMoment] = useState(first);
  // The slider follows the hand at once; the book follows when its answer is here.
  const [played, setPlayed] = useState(first.played);
  const [error, setError] = useState("");
  // `step` is null until the server has said at which step a wanted time lies. Steps from there are `owed` meanwhile.
  const state = useRef({
    busy: false,
    next: null as Wish | null,
    step: first.step as number | null,
    owed: 0,
  }).current;

  async function seek(wish: Wish): Promise<void> {
    if ("at" in wish) setPlayed(wish.at);
    Object.assign(state, { next: wish, step: "step" in wish ? wish.step : null, owed: 0 });
    if (state.busy) return;
    state.busy = true;
    for (let asked: Wish | null = wish; asked; asked = state.next) {
      state.next = null;
      const query = "at" in asked ? `at=${asked.at}` : `step=${asked.step}`;
      try {
        const answer = await getJson<Moment>(`${url}&${query}`);
        setMoment(answer);
        setError("");
        if (!state.next) {
          setPlayed(answer.played);
          state.step = answer.step;
          if (state.owed) stepBy(state.owed);
        }
      } catch (fault) {
        if (!(fault instanceof HttpError)) throw fault;
        setError(fault.message);
      }
    }
    state.busy = false;
  }

  function stepBy(steps: number): void {
    if (state.step === null && state.busy) state.owed += steps;
    else seek({ step: Math.max((state.step ?? moment.step) + steps, 0) });
  }

  return { moment, played, error, seek, stepBy };
}
