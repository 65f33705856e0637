/** News: the latest as a banner until it is dismissed, and all of it in a tab. */
import { useState } from "preact/hooks";
import { Empty } from "../lib/parts";
import { dayOf, timeOfDay } from "../lib/time";
import type { Desk } from "./desk";
import { isNews } from "./market";
import { registerPanel, tracked } from "./panels";
import type { MarketEvent } from "./payloads";
import { Why } from "./Why";

function Story({ desk, item }: { desk: Desk; item: MarketEvent }) {
  const day = dayOf(item.time);
  return (
    <div class="story">
      <span class="muted num">
        {day !== dayOf(desk.game.time) && `${day}, `}
        {timeOfDay(item.time)}
      </span>{" "}
      {item.event === "private_news" && <span class="badge warn">Not public</span>}{" "}
      {item.symbol && <span class="badge">{item.symbol}</span>} <strong>{item.headline}</strong>{" "}
      <Why reason={item as never} />
      {item.body && <p>{item.body}</p>}
    </div>
  );
}

/** When market control last wrote to this trader. Its public notice of that moment says the same, and less. */
const toldAt = tracked("", (time, event) => (event.event === "control_notice" ? event.time : time));

function Latest({ desk }: { desk: Desk }) {
  const [dismissed, setDismissed] = useState("");
  const news = desk.market.notices.filter(isNews);
  // Items of one moment, such as public news and a private signal, must not hide each other.
  const items = news
    .filter((item) => item.time === news.at(-1)?.time && (item.headline || item.time !== toldAt()))
    .slice(-3);
  const key = items.map((item) => item.time + (item.headline ?? item.message)).join();
  if (!key || key === dismissed || desk.game.status === "ended") return null;
  return (
    <div class="notice info latest-news" role="status" aria-label="Latest news">
      <div class="stack tight">
        {items.map((item, index) => (
          <Story key={index} desk={desk} item={item} />
        ))}
      </div>
      <button type="button" class="button small quiet" onClick={() => setDismissed(key)}>
        Dismiss
      </button>
    </div>
  );
}

function AllNews({ desk }: { desk: Desk }) {
  const items = [...desk.market.notices].reverse();
  if (!items.length)
    return <Empty title="No news yet">News, interruptions and payments are listed here.</Empty>;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must take the focus
    <ol class="stories" tabIndex={0} aria-label="News">
      {items.map((item, index) => (
        <li key={items.length - index}>
          <Story desk={desk} item={item} />
        </li>
      ))}
    </ol>
  );
}

registerPanel({ id: "latest-news", title: "Latest news", place: "banner", order: 60, Component: Latest });
registerPanel({
  id: "news",
  title: "News",
  place: "tab",
  order: 9,
  count: (desk) => desk.market.notices.filter(isNews).length,
  Component: AllNews,
});
