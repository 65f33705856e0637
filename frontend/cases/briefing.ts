/** What the case tells this trader: the brief and their own terms. Fetched with each snapshot, then kept by events. */
import { useEffect, useRef, useState } from "preact/hooks";
import { getJson } from "../lib/http";
import { type Desk, tracked } from "../trading/panels";
import type { PrivateValues } from "./settling";

export interface Tender {
  tender: number;
  symbol: string;
  side: "buy" | "sell";
  quantity: number;
  price: string | null;
  caption: string;
  deadline: number;
}

interface Briefing {
  role: string | null;
  /** HTML that the server has made safe. */
  brief: string;
  solo: boolean;
  private_values: PrivateValues | null;
  mandate: { symbol: string; position: number; penalty: string } | null;
  tenders: Tender[];
}

const RETRY_MS = 3000;

let loaded: Briefing | null = null;
const offered = new Map<number, Tender>();
const closed = new Set<number>();

const snapshots = tracked(0, (count, event) => {
  if (event.event === "tender") offered.set(event.tender, event as never);
  if (event.event === "tender_closed") closed.add(event.tender);
  if (event.event === "snapshot") offered.clear();
  return event.event === "snapshot" ? count + 1 : count;
});

export const briefing = () => loaded;

export const openTenders = () =>
  [...offered.values()].filter(({ tender }) => !closed.has(tender)).sort((a, b) => a.tender - b.tender);

/** Keeps the briefing loaded. One panel that is always on screen calls it. */
export function useBriefing(desk: Desk): Briefing | null {
  const [failures, setFailures] = useState(0);
  const latest = useRef(desk);
  latest.current = desk;
  useEffect(() => {
    let retry = 0;
    getJson<Briefing>(`/trade/${desk.gameId}/briefing/?${desk.query}`).then(
      (answer) => {
        loaded = answer;
        for (const tender of answer.tenders) offered.set(tender.tender, tender);
        latest.current.tell(latest.current.market.outcome); // Redraws the screen: its panels depend on this.
      },
      () => {
        if (desk.live) retry = window.setTimeout(() => setFailures(failures + 1), RETRY_MS);
      },
    );
    return () => clearTimeout(retry);
  }, [snapshots(), failures, desk.live]);
  return loaded;
}
