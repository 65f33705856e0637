version: 1
title: Price discovery
summary: Each trader has a noisy estimate of what a share is worth. The price comes to know more than any of them.

brief: |
  **Tiefsee Exploration** (TIEF) has drilled a well. Its share is worth between **CHF 20 and 80**, any figure as
  likely as another. The true value is fixed already, and your shares count at that value at the end.

  Three times, your analyst sends you an estimate under **News**. It is the true value plus an error of up to
  15, then 10, then 5. Every other trader gets different estimates, with errors of their own.

  Each estimate rules out some values, so keep track of the range that is left. And watch the price: it tells you
  what the others have heard.

  You may be up to 1’000 shares long or short.

notes: |
  The market maker knows only the range, and starts at 50. It moves its prices as it is bought from or sold to, so
  the information reaches the price through trades alone. Twelve bots get signals like the students'.

  Before you end the game, ask a few students for their estimates and write them beside the price. In the debrief
  the price is usually nearer the true value than a typical first estimate, long before the accurate ones arrive.
  Early trades earn the most, at the market maker's expense.

questions:
  - When did you trust the price more than your own estimate? Were you right to?
  - Who paid the informed traders' profits?
  - If the price reveals what everybody knows, why would anybody pay for an analyst?
  - Your order was filled at once and in full. Why might that be bad news?

schedule: {starts_at: "09:00", ends_at: "10:20", speed: 10}

instruments:
  - {symbol: TIEF, name: Tiefsee Exploration, segment: practice, reference_price: 50, rules: {tick: 0.05}}

values:
  TIEF: {between: [20, 80]}

signals:
  - {symbol: TIEF, at: "09:02", error: 15}
  - {symbol: TIEF, at: "09:30", error: 10}
  - {symbol: TIEF, at: "09:55", error: 5}

roles:
  - name: trader
    cash: {CHF: 100000}
    limits: {short: 1000, net: 1000}

crowd: 10
bots:
  - {kind: market_maker, size: 100, spread: 2, lean: 2}
  - {kind: noise, count: 4, size: 50, reach: 3, stray: 150}
  - {kind: informed, count: 12, sees: signals, size: 100, limit: 2500, reach: 20, lag: 5, every: 15}
