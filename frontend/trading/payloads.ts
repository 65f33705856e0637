/** What the socket sends, as far as the screen reads it. `exchange/engine/views` writes these. */

export type Side = "buy" | "sell";

/** Any event. Panels name the fields that they expect. */
// biome-ignore lint/suspicious/noExplicitAny: the fields depend on the event's name
export type MarketEvent = { event: string } & Record<string, any>;

export type Command = { op: string } & Record<string, unknown>;

export interface Reason {
  code: string;
  message: string;
  rule?: string | null;
  rule_link?: string | null;
}

/** What comes with the page, from `exchange/pages/trading.py`. */
export interface Setup {
  /** Titles by key. */
  segments: Record<string, string>;
  has_orders: boolean;
  /** These two are a case's `screen`. */
  quantity?: number;
  round_trips?: boolean;
}

export interface Game {
  id: number;
  title: string;
  status: "created" | "running" | "paused" | "ended";
  time: string;
  /** Real milliseconds of play. Deadlines for a reaction are values of this. */
  played: number;
  speed: number;
  ends_at: string | null;
  days: number | null;
  days_traded: number;
  currency: string;
  exchange_rates: Record<string, string>;
  fees: { per_unit: string; percent: string; maker_rebate: string; venue: boolean };
}

export interface Instrument {
  symbol: string;
  name: string;
  isin: string;
  segment: string;
  asset: string;
  currency: string;
  model: "order_book" | "specialist";
  quotation: "unit" | "percent";
  depth: number;
  lot: number;
  max_quantity: number | null;
  off_tick: "reject" | "round";
  validities: string[];
  price_steps: { from: string; step: string }[];
  settlement_date: string;
  last_day: string | null;
  when_issued: boolean;
  separate_line: string | null;
  offers: Record<"icebergs" | "stops" | "next_orders" | "all_or_none" | "swiss_block", boolean>;
  block_min_value: string | null;
  bond: {
    coupon: string | null;
    maturity: string;
    day_count: string;
    accrued_percent: string;
    accrued_percent_exact: [number, number];
    payments: { date: string; percent: string }[];
  } | null;
}

export interface BookLevel {
  price: string;
  /** An estimated price may have none. */
  quantity: number | null;
  yield?: string | null;
}

export interface Book {
  symbol: string;
  phase: string;
  reason: Reason | null;
  until: string | null;
  random_end_seconds: number;
  next_phase: string | null;
  next_phase_at: string | null;
  sub_status: "knock_out" | "buyback" | "distribution" | null;
  reference_price: string;
  previous_close: string;
  statistics: Record<"open" | "high" | "low" | "last", string | null> & { volume: number; turnover?: string };
  bids: BookLevel[];
  asks: BookLevel[];
  market_bid_quantity: number;
  market_ask_quantity: number;
  auction: { price: string; volume: number } | null;
  binding?: boolean | null;
  block_deadline?: number | null;
}

/** An order with no owner, as the Specialist sees it. */
export interface AnonymousOrder {
  symbol: string;
  side: Side;
  price: string | null;
  counted_price?: string;
  quantity: number;
  filled: number;
  remaining: number;
  validity: string;
  stage: "incoming" | "book" | "stop" | "next" | "queue" | "dark";
  quote: boolean;
  time: string;
  all_or_none?: boolean;
  stop_price?: string;
  triggered?: boolean;
  trail_amount?: string;
  trail_percent?: string;
}

export interface Order extends AnonymousOrder {
  id: string;
  number: number;
  status: "open" | "filled" | "cancelled" | "expired";
  average_price: string | null;
  peak: number | null;
  expires: string | null;
  algorithmic: boolean;
  reason: Reason | null;
  cancels?: string | null;
  after?: string | null;
  block?: "conditional" | "pass_through";
  peg?: "bid" | "ask" | "mid" | null;
  pegged_price?: string | null;
  suspended?: Reason | null;
}

export interface Trade {
  trade: number;
  time: string;
  symbol: string;
  price: string;
  quantity: number;
  mechanism: string;
  trade_code?: string | null;
  cancelled?: boolean;
}

export interface Fill extends Trade {
  side: Side;
  id: string;
  number: number;
  currency: string;
  accrued_interest: string | null;
  fee: string;
  total: string;
  settlement_date: string;
  counterparty: string | null;
}

export interface Position {
  symbol: string;
  asset: string;
  currency: string;
  quantity: number;
  available: number;
  average_price: string | null;
  cost: string;
  realised: string;
}

export interface Portfolio {
  cash: Record<string, string>;
  available_cash: Record<string, string>;
  holdings: Record<string, number>;
  positions: Position[];
  currency: string;
  funded: string;
  fees: string;
  limits: Record<"credit" | "fine", string | null> & Record<"short" | "gross" | "net", number | null>;
  role: string;
  suspended: boolean;
  barred: string[];
  block_access: boolean;
}

export interface Obligations {
  counts: boolean;
  met: boolean;
  shortcoming: string | null;
  max_spread_percent: string | null;
  min_bid_value: string;
  min_ask_value: string;
  required_percent: string;
  month_counted_ms: number;
  month_met_ms: number;
  played: number;
  rule: string;
  rule_link: string | null;
}

/** What a trader who may quote sees of one instrument. */
export interface Making {
  symbol: string;
  role: "market_maker" | "specialist" | "quoter";
  quote:
    | ({ id: string; binding: boolean } & Record<"bid" | "ask", string | null> &
        Record<"bid_quantity" | "ask_quantity", number | null>)
    | null;
  bid_remaining: number;
  ask_remaining: number;
  request_deadline?: number | null;
  quote_deadline?: number | null;
  obligations?: Obligations;
  bids?: AnonymousOrder[];
  asks?: AnonymousOrder[];
  waiting?: AnonymousOrder[];
  stops?: AnonymousOrder[];
}
