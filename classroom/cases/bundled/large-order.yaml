version: 1
title: Working a large order
summary: Buy or sell 20’000 shares for a client and beat the VWAP, with slices, icebergs or Swiss Block.

brief: |
  A pension fund has given you an order for **20’000 shares** of **Rigi Nutrition** (RIGI), a SIX blue chip near
  CHF 50. The book is too thin for it, the more so as other brokers have such orders too.
  The panel **Your client's order** says whether to buy or sell.

  At 10:40 the client takes over your position at the **VWAP**, the volume-weighted average price of the lit
  market. You keep whatever you did better, and pay whatever you did worse. Each share by which you miss the
  20’000 costs CHF 1.

  You can:

  - **slice** the order, and let the book recover between slices;
  - rest an **iceberg**, which shows only its peak;
  - wait in **Swiss Block**, a hidden book that trades at the lit midpoint. Under **Send to** choose
    **Swiss Block only**, and the order type **Pegged**. It must be worth CHF 100’000, so send 2’500 shares or
    more. It moves no price, but you may have to wait for the other side.

  A jump of 1.5% stops trading for five minutes.

notes: |
  Half the class buys and half sells, so there is a natural other side in Swiss Block, where two bot institutions
  also come and go. The market maker moves its prices with every fill, and value traders slowly push them back:
  that is temporary impact.

  One large market order sweeps the book, sets off Stop Trading and pays far more than the VWAP. Even slices pay
  about half the spread. Icebergs and Swiss Block can beat the benchmark, at the risk of a rush at the end.

  The bots' depth grows with the class, so in a full hall one student's order matters less, and the class's together
  as much as before.

  The Stop Trading range and the hours of this segment are house rules; Swiss Block follows its market notice.

questions:
  - What did your first large order do to the price, and how long did the book take to recover?
  - What does waiting risk, and does a VWAP benchmark make you bear that risk, or your client?
  - Your own trades are part of the VWAP. How could a broker abuse that?
  - Swiss Block borrows its price from the lit book. What if everybody traded there?

schedule: {starts_at: "09:02", ends_at: "10:40", speed: 10}
off_book_trades: false

instruments:
  - {symbol: RIGI, name: Rigi Nutrition, segment: six-blue-chips, reference_price: 50, rules: {quotes_from: makers}}

values:
  RIGI: {volatility: 0.3}

roles:
  - name: buying_broker
    brief: Your client wants to **buy** 20’000 shares.
    limits: {credit: 1500000, net: 20000}
    mandate: {symbol: RIGI, position: 20000, penalty: 1}
  - name: selling_broker
    brief: Your client wants to **sell** 20’000 shares. Your position is below zero until the client delivers them.
    limits: {short: 20000, net: 20000}
    mandate: {symbol: RIGI, position: -20000, penalty: 1}

crowd: 4
bots:
  - {kind: market_maker, size: 600, spread: 0.12, lean: 0.08, levels: 10, sees: value, lag: 15}
  - {kind: noise, count: 6, size: 700, limit: 30000, reach: 0.3, stray: 1, patience: 30, every: 4}
  - {kind: informed, count: 3, size: 400, limit: 40000, reach: 0.5, spread: 0.1, every: 6}
  - {kind: block, count: 2, size: 5000, limit: 20000, reach: 1, every: 10}

screen: {quantity: 1000}
scoring: {method: rank, within_role: true}
