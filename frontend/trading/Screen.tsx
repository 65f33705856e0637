/** The trading screen: its session, and what it shows while there is no market to show. */
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { Empty } from "../lib/parts";
import type { Link } from "./connection";
import { deskOf } from "./desk";
import { Floor } from "./Floor";
import type { Setup } from "./payloads";
import { Session } from "./session";

const TROUBLE = {
  lost: ["Connection lost.", "These prices are old. Reconnecting…"],
  unavailable: ["The exchange cannot take orders just now.", "Those it has confirmed are safe. Waiting…"],
};

function LinkNotice({ link }: { link: Link }) {
  const [title, text] = link.state === "lost" || link.state === "unavailable" ? TROUBLE[link.state] : [];
  return (
    <div class="link-notice" role="alert">
      {title && (
        <p>
          <strong>{title}</strong> {text}
        </p>
      )}
    </div>
  );
}

interface Props {
  gameId: number;
  watching: string | null;
  setup: Setup;
}

export function Screen({ gameId, watching, setup }: Props) {
  const [, setChanges] = useState(0);
  const redraw = () => setChanges((count) => count + 1);
  const session = useMemo(() => new Session(gameId, watching, setup, redraw), []);
  const [symbol, setSymbol] = useState(location.hash.slice(1));
  useLayoutEffect(() => session.connection.start(), []);

  const { market } = session;
  const name = market?.snapshot.trader.name;
  // The top bar is the server's HTML, and a trader can be renamed during a game.
  useLayoutEffect(() => {
    if (name) document.querySelector(".menu-name")?.replaceChildren(name);
  }, [name]);
  const { link } = session.connection;
  if (link.state === "refused") {
    return (
      <Empty title="You cannot trade here">
        <p role="alert">{link.message}</p>
        <a class="button primary" href="/">
          Go to the start page
        </a>
      </Empty>
    );
  }
  if (!market) {
    return (
      <div class="loading" role="status">
        {link.state === "lost"
          ? "The exchange does not answer. Trying again…"
          : "Connecting to the exchange…"}
      </div>
    );
  }
  const desk = deskOf(session, market, symbol, {
    redraw,
    select: (next) => {
      history.replaceState(null, "", `#${next}`);
      setSymbol(next);
    },
    tell: (outcome) => {
      // After a reconnection the market is a new one.
      if (session.market) session.market.outcome = outcome;
      redraw();
    },
  });
  return (
    <>
      <LinkNotice link={link} />
      {desk ? (
        <Floor desk={desk} />
      ) : (
        <Empty title="Nothing to trade yet">Instruments appear here as they are listed.</Empty>
      )}
    </>
  );
}
