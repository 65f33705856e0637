version: 1
title: Liability trading
summary: Clients ask you to take their blocks. Price each one, then unwind it in the market within your limits.

brief: |
  You run a bank's block desk in **Aaretal Zement** (AARE), a share near CHF 25. From time to time a client asks
  you to buy or sell a **block**, and you have **30 seconds** to answer.

  - Some clients name a price. Accept or decline: not every offer is a good one.
  - Others ask for **your** price, and trade if it is good enough for them. You get one try.

  A block leaves you with a position, which you unwind in the market. Every other desk gets the same block
  and uses the same book. So compare the client's price with what **all those blocks** would fetch there, not with
  the last price.

  Your position may be at most **15’000** shares, long or short. Each share traded in the market costs 1 cent,
  and a resting order earns half of that back. Be **flat at 10:40**: every share left costs CHF 0.50.

notes: |
  Every student gets the same six tenders. Two are priced so that they lose money, two leave a fair margin, and in
  two the student names the price against a secret limit about 2% from the true value. The seed picks the side.

  The whole class unwinds in the same direction at once, and the bots' depth grows with the class to match. Those
  who dump a block with one market order give its margin away. Those who work it over a minute keep most of it,
  but may still be holding it when the next client calls.

questions:
  - How did you estimate the cost of unwinding before you answered?
  - Which tender should you have declined, and what gave it away?
  - You won a competitive tender. How do you know whether you could have asked for more?
  - Why would a client pay you 2% rather than trade in the market?
  - Trading ahead of a block that you mean to accept would have paid. Why is it forbidden?

schedule: {starts_at: "09:00", ends_at: "10:40", speed: 10}
fees: {per_unit: 0.01, maker_rebate: 0.005}
off_book_trades: false

instruments:
  - {symbol: AARE, name: Aaretal Zement, segment: practice, reference_price: 25, rules: {depth: 10}}

values:
  AARE: {volatility: 0.6}

roles:
  - name: block_trader
    cash: {CHF: 500000}
    limits: {credit: 500000, short: 15000, net: 15000}
    mandate: {symbol: AARE, position: 0, penalty: 0.50}

tenders:
  - {at: "09:04", up_to_minutes_later: 2, symbol: AARE, quantity: 6000, concession: 1.5, caption: An insurer is rebalancing.}
  - {at: "09:19", up_to_minutes_later: 3, symbol: AARE, quantity: 10000, concession: -0.5, caption: A hedge fund is in a hurry.}
  - {at: "09:32", up_to_minutes_later: 3, symbol: AARE, quantity: 8000, concession: 2, competitive: true, caption: A pension fund is asking three banks.}
  - {at: "09:49", up_to_minutes_later: 3, symbol: AARE, quantity: 10000, concession: 1.6, caption: An index fund has to follow its index.}
  - {at: "10:05", up_to_minutes_later: 3, symbol: AARE, quantity: 12000, concession: -0.2, caption: A family office knows what it wants.}
  - {at: "10:18", up_to_minutes_later: 3, symbol: AARE, quantity: 8000, concession: 1.8, competitive: true, caption: A fund manager wants your best price.}

crowd: 1
bots:
  - {kind: market_maker, size: 600, spread: 0.24, lean: 0.16, levels: 20, sees: value, lag: 10, every: 2}
  - {kind: noise, count: 5, size: 500, limit: 20000, reach: 0.5, stray: 1.5, patience: 20, sees: value, lag: 30}
  - {kind: informed, count: 3, size: 500, limit: 40000, reach: 1, spread: 0.2, every: 6}

screen: {quantity: 500}
