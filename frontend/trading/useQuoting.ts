import { useRef } from "preact/hooks";
import type { Desk } from "./desk";
import type { Command, Making, MarketEvent } from "./payloads";

export type QuoteKind = "quote" | "estimate";

interface Asked {
  kind: QuoteKind | null;
  /** What the screen knew when the answer came. */
  outdated?: Making;
}

/** The server's word on the standing quote follows its answer by up to a round. Until then, the last request holds. */
export function useQuoting(desk: Desk) {
  const last = useRef<Asked | null>(null);
  const heard = () => desk.market.making.get(desk.instrument.symbol);
  return {
    /** Sends a command that leaves this `kind` of quote standing, or none. */
    async send(kind: QuoteKind | null, command: Command): Promise<MarketEvent> {
      const before = last.current;
      const request: Asked = { kind };
      last.current = request;
      const answer = await desk.send(command);
      request.outdated = heard();
      if (answer.event === "rejected" && last.current === request) last.current = before;
      return answer;
    },
    standing(): QuoteKind | null {
      const making = heard();
      if (last.current && (last.current.outdated ?? making) === making) return last.current.kind;
      return making?.quote ? (making.quote.binding ? "quote" : "estimate") : null;
    },
  };
}
