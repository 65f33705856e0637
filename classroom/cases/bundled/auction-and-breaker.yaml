version: 1
title: The opening auction and a circuit breaker
summary: A morning on BX Swiss, from pre-trading through the opening auction to a shock that interrupts trading.

brief: |
  You have CHF 80’000 and 1’000 shares of **Helvana Pharma** (HELV), listed on BX Swiss. It closed at 80.00
  yesterday. The results of a drug trial are due this morning.

  **Until 09:00** orders are collected and nothing trades. The screen shows the price at which the book would
  open now. At 09:00 all orders that can trade do so at **one price**, the one with the most volume. Your limit
  decides whether you trade, but rarely at what price.

  **After 09:00** trading is continuous. If a trade would be more than 10% from the last price, or 12% from the
  last auction's, a **circuit breaker** stops it, and an auction of 15 minutes finds the new price.

  Read the news. At the end your shares count at their true value. You may be up to 1’000 shares short.

notes: |
  Overnight news lifts the value a little, so students have a reason to be in the opening auction. Pause shortly
  before 09:00 and have the class work out the price from the book.

  Between 09:35 and 09:45 the trial's result moves the value by about a quarter, down in two seeds of three. Orders
  left in the book are picked off, and the next trade would be so far away that the breaker fires. The dynamic
  breaker at 10% is BX's rule for primary listings. This case also switches on the static breaker, at 12% as a
  house rule, since a large class can walk the price down in small steps.

  In the debrief, open both auctions to see their curves, then run "What if" with no breaker.

questions:
  - You bid 85 in the opening auction and paid less. Why is it safe to bid what the share is worth to you?
  - Who lost money in the seconds after the news, and what had they done wrong?
  - Did the breaker change where the price ended, or only how it got there?
  - Whom does an interruption protect, and who pays for it?

schedule: {starts_at: "08:40", ends_at: "10:20", speed: 10}

instruments:
  - symbol: HELV
    name: Helvana Pharma
    segment: bx-primary-listing
    reference_price: 80
    rules: {static_breaker_percent: 12}

values:
  HELV: {volatility: 0.8}

roles:
  - name: trader
    cash: {CHF: 80000}
    holdings: {HELV: 1000}
    limits: {short: 1000}

news:
  - at: "08:44"
    outcomes:
      - {headline: Helvana's sales beat forecasts, body: Analysts add about 3% to their valuations., moves: {HELV: 3}}
      - {headline: Helvana wins a patent dispute, body: Analysts add about 4% to their valuations., moves: {HELV: 4}}
  - at: "09:20"
    symbol: HELV
    headline: Helvana will publish its trial's result within half an hour
    body: The drug accounts for about a quarter of the company's value.
  - at: "09:35"
    up_to_minutes_later: 10
    outcomes:
      - {headline: Helvana's trial fails, body: The drug worked no better than a placebo., moves: {HELV: -24}}
      - {headline: Helvana halts its trial over side effects, body: The drug is written off., moves: {HELV: -27}}
      - {headline: Helvana's trial succeeds beyond all hopes, body: The drug's worth doubles., moves: {HELV: 25}}

bots:
  - {kind: market_maker, size: 200, spread: 0.4, lag: 4}
  - {kind: noise, count: 6, size: 150, reach: 1.5, lag: 6}
  - {kind: informed, count: 2, size: 300, limit: 4000, reach: 3, lag: 2, error: 0.3}
