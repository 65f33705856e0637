/** The forms behind a trader's dealings with market control. */
import { figure, price } from "../lib/format";
import type { Desk, Fill } from "../trading/panels";
import { type Action, reason } from "./ActionDialog";
import type { BackOffice } from "./payloads";

const choices = (symbols: string[]) => symbols.map((symbol): [string, string] => [symbol, symbol]);
const preferred = (desk: Desk, symbols: string[]) =>
  symbols.includes(desk.instrument.symbol) ? desk.instrument.symbol : symbols[0];

export const contest = (fill: Fill): Action => ({
  title: `Contest trade ${fill.trade}`,
  about: `You ${fill.side === "buy" ? "bought" : "sold"} ${figure(fill.quantity)} ${fill.symbol} at ${price(fill.price)}. The trade stands unless market control cancels it.${fill.trade_code ? " Swiss Block gives you 10 minutes to ask." : ""}`,
  command: { op: "report_mistrade", trade: fill.trade },
  fields: [
    {
      name: "op",
      label: "What you ask",
      options: [
        ["report_mistrade", "Report a mistrade"],
        ["agree_cancellation", "Cancel it, if the other side agrees"],
      ],
    },
    {
      name: "market_price",
      label: "The market's price at the time",
      kind: "number",
      optional: Boolean(fill.trade_code),
      shown: (values) => values.op === "report_mistrade",
    },
    reason("Market control will read this."),
  ],
  submit: "Send",
});

export const reportTrade = (desk: Desk, office: BackOffice): Action => ({
  title: "Report an off-book trade",
  about: `It becomes a trade when the other side confirms it. Your member code is ${desk.snapshot.trader.key}.`,
  command: { op: "report_trade" },
  fields: [
    {
      name: "symbol",
      label: "Instrument",
      options: choices(office.reportable),
      value: preferred(desk, office.reportable),
    },
    {
      name: "side",
      label: "You",
      options: [
        ["buy", "Bought"],
        ["sell", "Sold"],
      ],
    },
    { name: "quantity", label: "Quantity", kind: "whole" },
    { name: "price", label: "Price", kind: "number" },
    { name: "counterparty", label: "The other side's name or member code" },
    {
      name: "executed_at",
      label: "Agreed at",
      kind: "time",
      optional: true,
      help: "On the game's clock, if not just now. After 15 minutes a report is flagged as late.",
    },
    {
      name: "defer",
      label: "Publish it later",
      kind: "check",
      optional: true,
      help: "For a large trade, or an illiquid bond.",
      shown: (values) => office.deferrable.includes(values.symbol ?? ""),
    },
  ],
  finish: (command) =>
    command.executed_at
      ? { ...command, executed_at: `${desk.game.time.slice(0, 10)}T${command.executed_at}` }
      : command,
  submit: "Report",
});

export const requestHalt = (desk: Desk, symbols: string[]): Action => ({
  title: "Ask for a halt",
  about: "Trading goes on until market control decides.",
  command: { op: "request_halt" },
  fields: [
    { name: "symbol", label: "Instrument", options: choices(symbols), value: preferred(desk, symbols) },
    reason("Such as a halt on the home market, or news that is about to come out."),
  ],
  submit: "Ask",
});

export const requestDeletion = (): Action => ({
  title: "Ask for an emergency deletion",
  about: "Market control is asked to delete all your orders. Until it does, they can still trade.",
  command: { op: "request_deletion" },
  fields: [reason("Why you cannot cancel them yourself.")],
  submit: "Ask",
});

export const exercise = (right: BackOffice["rights"][number]): Action => ({
  title: `Exercise ${right.right}`,
  about: `${right.old} rights buy ${right.new} ${right.share} at ${price(right.price)}.`,
  command: { op: "exercise_rights", symbol: right.right },
  fields: [
    {
      name: "quantity",
      label: "Rights",
      kind: "whole",
      value: String(right.held - (right.held % right.old)),
    },
  ],
  submit: "Exercise",
});
