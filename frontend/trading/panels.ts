/** How other areas add to the trading screen: a file `NAME.panel.tsx` anywhere under `frontend/` registers here. */
import type { ComponentChildren, ComponentType } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Tone } from "../lib/parts";
import type { Desk } from "./desk";
import type { Fill, MarketEvent, Side } from "./payloads";
import { listeners } from "./session";

export type { Desk, Fill, MarketEvent };

export interface Panel {
  id: string;
  title: string;
  /** Among the notices that need attention now, in a card under the ticket, in a tab beside the orders, or
   * instead of the ticket, for somebody who does not trade. */
  place: "banner" | "side" | "tab" | "ticket";
  order?: number;
  visible?: (desk: Desk) => unknown;
  /** A number to show on the tab. */
  count?: (desk: Desk) => number;
  /** What a side panel or a tab asks of the trader, or how they are doing, in one short line for the overview. */
  task?: (desk: Desk) => Task | null;
  Component: ComponentType<{ desk: Desk }>;
}

export interface Task {
  text: ComponentChildren;
  tone?: Tone;
  /** The side on which the ticket starts. */
  side?: Side;
}

export interface FillAction {
  id: string;
  Component: ComponentType<{ desk: Desk; fill: Fill }>;
}

const panels: Panel[] = [];
export const fillActions: FillAction[] = [];

export function registerPanel(panel: Panel): void {
  panels.push(panel);
  panels.sort((a, b) => (a.order ?? 50) - (b.order ?? 50));
}

export function registerFillAction(action: FillAction): void {
  fillActions.push(action);
}

export const panelsAt = (place: Panel["place"], desk: Desk) =>
  panels.filter((panel) => panel.place === place && (!panel.visible || panel.visible(desk)));

export const taskOf = (desk: Desk) =>
  [...panelsAt("side", desk), ...panelsAt("tab", desk)].map((panel) => panel.task?.(desk)).find(Boolean);

/** Calls `hear` for each event with one of these names, while the component is on screen. */
export function useEvents(_desk: Desk, names: string[], hear: (event: MarketEvent) => void): void {
  const latest = useRef({ names, hear });
  latest.current = { names, hear };
  useLayoutEffect(() => {
    const listener = (event: MarketEvent) => {
      if (latest.current.names.includes(event.event)) latest.current.hear(event);
    };
    listeners.add(listener);
    return () => listeners.delete(listener);
  }, []);
}

/** State folded from every event, the first snapshot included, whether or not a panel is showing it. */
export function tracked<State>(initial: State, fold: (state: State, event: MarketEvent) => State) {
  let state = initial;
  listeners.add((event) => {
    state = fold(state, event);
  });
  return (_desk?: Desk) => state;
}
