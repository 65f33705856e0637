/** How a market maker stands against the segment's obligations. */
import { figure, money } from "../lib/format";
import { RuleLink } from "../lib/parts";
import { Term } from "../lib/Term";
import { type Desk, usePlayed } from "./desk";
import { registerPanel } from "./panels";

function Gauge({ desk }: { desk: Desk }) {
  const played = usePlayed(desk);
  const duties = desk.making?.obligations;
  if (!duties) return null;
  // The engine reports only when something changes, and the record runs on in between.
  const since = duties.counts ? Math.max(0, played - duties.played) * desk.game.speed : 0;
  const counted = duties.month_counted_ms + since;
  const share = counted
    ? Math.floor((1000 * (duties.month_met_ms + (duties.met ? since : 0))) / counted) / 10
    : 100;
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
  Component: Gauge,
});
