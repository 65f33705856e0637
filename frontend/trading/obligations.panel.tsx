/** How a market maker stands against the segment's obligations. */
import { figure, money } from "../lib/format";
import { RuleLink } from "../lib/parts";
import { Term } from "../lib/Term";
import { type Desk, usePlayed } from "./desk";
import { registerPanel, type Task } from "./panels";
import type { Obligations } from "./payloads";

/** The percentage of the measured time in which the obligations were met. */
function useShare(desk: Desk, duties: Obligations): number {
  const played = usePlayed(desk);
  // The engine reports only when something changes, and the record runs on in between.
  const since = duties.counts ? Math.max(0, played - duties.played) * desk.game.speed : 0;
  const counted = duties.month_counted_ms + since;
  return counted ? Math.floor((1000 * (duties.month_met_ms + (duties.met ? since : 0))) / counted) / 10 : 100;
}

function Record({ desk, duties }: { desk: Desk; duties: Obligations }) {
  const share = useShare(desk, duties).toFixed(1);
  return (
    <>{`Your quote is in order. So far ${share}% of the time, with ${Number(duties.required_percent)}% required.`}</>
  );
}

function task(desk: Desk): Task | null {
  const duties = desk.making?.obligations;
  if (!duties) return null;
  if (!desk.making?.quote)
    return {
      tone: duties.counts ? "bad" : "",
      text: `You make the market in ${desk.book.symbol}: send a quote.`,
    };
  if (!duties.counts) return { text: "Your quote is in. Your obligations are not measured now." };
  if (duties.met) return { tone: "good", text: <Record desk={desk} duties={duties} /> };
  return { tone: "bad", text: `Quote again. ${duties.shortcoming}` };
}

function Gauge({ desk, duties }: { desk: Desk; duties: Obligations }) {
  const share = useShare(desk, duties);
  const required = Number(duties.required_percent);
  const [tone, state] = !duties.counts
    ? ["", "Not measured now"]
    : duties.met
      ? ["good", "Met now"]
      : ["bad", "Not met now"];
  const limits = {
    "Widest spread": duties.max_spread_percent ? `${figure(duties.max_spread_percent)}%` : "No limit",
    "Smallest bid": money(duties.min_bid_value, desk.instrument.currency),
    "Smallest ask": money(duties.min_ask_value, desk.instrument.currency),
  };
  return (
    <div class="stack tight small">
      <div class="cluster spread">
        <span class={`badge ${tone}`} role="status">
          {state}
        </span>
        <span>
          <strong class="num">{share.toFixed(1)}%</strong> of the time, {required}% required
        </span>
      </div>
      <meter
        aria-label="Share of the time in which the obligations were met"
        min={0}
        max={100}
        low={required}
        high={required}
        optimum={100}
        value={share}
      />
      {duties.counts && duties.shortcoming && <p class="error">{duties.shortcoming}</p>}
      <dl class="facts totals">
        {Object.entries(limits).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <p class="muted">
        <Term name="obligations" />: <RuleLink rule={duties.rule} link={duties.rule_link} />
      </p>
    </div>
  );
}

registerPanel({
  id: "obligations",
  title: "Your obligations",
  place: "side",
  order: 5,
  visible: (desk) => desk.making?.obligations,
  task,
  Component: ({ desk }) => <Gauge desk={desk} duties={desk.making?.obligations as Obligations} />,
});
