import type { ComponentChildren } from "preact";
import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { getJson, type HttpError } from "./http";
import { Empty, Notice } from "./parts";

/** An answer that takes longer than this leaves the figures on screen looking old. */
const PATIENCE_MS = 5000;

interface Answer<T> {
  data: T | null;
  error: HttpError | null;
  stale: boolean;
  /** `performance.now()` when the data came. */
  receivedAt: number;
}

export interface Poll<T> extends Answer<T> {
  refresh: () => void;
}

const WAITING = { data: null, error: null, stale: false, receivedAt: 0 };

/** Fetches `url` again `everyMs` after each answer, while the tab is visible. Zero fetches once. */
export function usePoll<T>(url: string, everyMs = 1000): Poll<T> {
  const [answer, setAnswer] = useState<Answer<T>>(WAITING);
  const ask = useRef(() => {});
  useEffect(() => {
    let timer = 0;
    let latest = 0;
    const age = (error: HttpError | null) =>
      setAnswer((old) => ({ ...old, error, stale: old.data !== null }));
    const fetchNow = async () => {
      const mine = ++latest;
      clearTimeout(timer);
      timer = window.setTimeout(() => age(null), PATIENCE_MS);
      const outcome = await getJson<T>(url).then(
        (data) => () => setAnswer({ data, error: null, stale: false, receivedAt: performance.now() }),
        (error: HttpError) => () => age(error),
      );
      if (mine !== latest) return;
      clearTimeout(timer);
      outcome();
      if (everyMs) timer = window.setTimeout(fetchIfVisible, everyMs);
    };
    const fetchIfVisible = () => {
      if (!document.hidden && everyMs) fetchNow();
    };
    ask.current = fetchNow;
    fetchNow();
    document.addEventListener("visibilitychange", fetchIfVisible);
    return () => {
      latest++;
      clearTimeout(timer);
      document.removeEventListener("visibilitychange", fetchIfVisible);
    };
  }, [url, everyMs]);
  return { ...answer, refresh: useCallback(() => ask.current(), []) };
}

/** Draws the loading, failed and out-of-date states around polled data. */
export function Polled<T>({ poll, children }: { poll: Poll<T>; children: (data: T) => ComponentChildren }) {
  if (poll.data === null) {
    return poll.error ? (
      <Empty title="This could not be loaded">
        <p role="alert">{poll.error.message}</p>
        <button type="button" class="button" onClick={poll.refresh}>
          Try again
        </button>
      </Empty>
    ) : (
      <div class="loading" role="status">
        Loading…
      </div>
    );
  }
  return (
    <div class="stack">
      {poll.stale && (
        <Notice tone="warn">
          <strong>Not up to date.</strong> {poll.error?.message ?? "The server is slow to answer."} Trying
          again…
        </Notice>
      )}
      <div class={poll.stale ? "stack stale" : "stack"}>{children(poll.data)}</div>
    </div>
  );
}
