/** The instructor's live console. */
import { useMemo, useState } from "preact/hooks";
import { figure } from "../lib/format";
import { Notice, Tabs } from "../lib/parts";
import { Polled, usePoll } from "../lib/poll";
import { Place } from "./acting";
import { Book } from "./Book";
import { clockOf } from "./GameState";
import { News } from "./News";
import { Adjustments, Refusals } from "./Records";
import { Settings } from "./Settings";
import { isConnected, isStudent, Traders } from "./Traders";
import { Transport } from "./Transport";
import type { Join, Overview } from "./types";

const TABS = { Traders, Book, News, Refusals, Adjustments, Settings };
type Tab = keyof typeof TABS;

function Attendance({ overview, join, base }: { overview: Overview; join: Join; base: string }) {
  const { game, traders, absent } = overview;
  const students = traders.filter(isStudent);
  const open = game.joining_open && game.status !== "ended";
  const stat = (name: string, value: number, note = "") => (
    <div>
      <dt>{name}</dt>
      <dd>
        {figure(value)} <span class="note">{note}</span>
      </dd>
    </div>
  );
  return (
    <div class="attendance">
      <section class="card cluster spread" aria-label="Joining">
        <div>
          <p class="muted small">{open ? `Students go to ${join.short}` : "Closed to newcomers"}</p>
          <strong class={open ? "code" : "code muted"}>{join.code}</strong>
        </div>
        <div class="cluster">
          <button type="button" class="button small" data-copy={join.url}>
            Copy link
          </button>
          <a class="button small" href={`${base}projector/`} target="_blank" rel="noopener">
            Open projector
          </a>
        </div>
      </section>
      <dl class="card stats">
        {stat("Joined", students.length, absent ? `${figure(absent)} absent` : "")}
        {stat("Connected", students.filter(isConnected).length)}
        {stat("Sent an order", students.filter((trader) => trader.orders > 0).length)}
        {stat("Trades", game.trades)}
      </dl>
    </div>
  );
}

export function Console({ base, join }: { base: string; join: Join }) {
  const poll = usePoll<Overview>(`${base}live/`);
  const place = useMemo(() => ({ base, refresh: poll.refresh }), [base, poll.refresh]);
  const [tab, setTab] = useState<Tab>("Traders");
  const Current = TABS[tab];
  return (
    <Place.Provider value={place}>
      <Polled poll={poll}>
        {(overview) => (
          <>
            <Transport overview={overview} clock={clockOf(overview.game, poll)} />
            <Attendance overview={overview} join={join} base={base} />
            {join.warning && overview.game.status !== "ended" && <Notice tone="warn">{join.warning}</Notice>}
            <Tabs
              label="Console"
              tabs={(Object.keys(TABS) as Tab[]).map((id) => ({ id, label: id }))}
              current={tab}
              onChange={setTab}
            />
            <Current overview={overview} />
          </>
        )}
      </Polled>
    </Place.Provider>
  );
}
