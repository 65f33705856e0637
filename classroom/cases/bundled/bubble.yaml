version: 1
title: Bubble
game_title: Fifteen dividends
summary: Fifteen days, a random dividend each day and nothing at the end. Everybody can work out the value. Will they?

brief: |
  A share of **Grauhorn Mining** (GRAU) pays a dividend at the close of each of **15 days**: 0, 8, 28 or 60 cents,
  each as likely as the others. That is **24 cents** on average. After the last dividend the mine is empty, and the
  share is worth **nothing**.

  So a share that you keep to the end pays, on average, 24 cents for each day that is left:

  | Day | 1 | 3 | 5 | 7 | 9 | 11 | 13 | 15 |
  | --- | --- | --- | --- | --- | --- | --- | --- | --- |
  | CHF | 3.60 | 3.12 | 2.64 | 2.16 | 1.68 | 1.20 | 0.72 | 0.24 |

  Your cash and shares carry over from day to day; your orders do not. You cannot borrow or sell short. Finish
  with as much cash as you can.

notes: |
  After Smith, Suchanek and Williams, "Bubbles, Crashes, and Endogenous Expectations in Experimental Spot Asset
  Markets" (1988). The three endowments are worth the same at the start. Inexperienced groups commonly trade
  above the value for most of the game and crash near the end, although the value is common knowledge.

  Bots hold eighteen places and give them up as students join, so a class of eighteen or more makes its own
  bubble, or fails to. Most bots anchor on the last price or chase the trend; the few who trade on value soon run
  out of shares to sell.

  Do not hint at a bubble: students see the game's title, which is why that is "Fifteen dividends". Show
  price against true value in the debrief, then play a second round with the same class and a new seed, and compare.

questions:
  - Who bought above the value while knowing it? What was the plan?
  - Why did those who saw the bubble not end it? Would short selling have helped?
  - As dividends are paid, cash grows and the shares' value shrinks. What does that do to prices?
  - What do you expect in a second round?

schedule: {days: 15, speed: 20}

instruments:
  - symbol: GRAU
    name: Grauhorn Mining
    segment: practice
    reference_price: 3.60
    rules:
      {pre_trading_at: "09:00", opens_at: "09:00", closes_at: "09:15", post_trading_until: "09:15",
       icebergs: false, validities: [day, ioc]}

values:
  GRAU: {}

dividends:
  - {symbol: GRAU, at: "09:15", every_day: true, amounts: [0, 0.08, 0.28, 0.60]}

roles:
  - {name: share_rich, title: Rich in shares, cash: {CHF: 225}, holdings: {GRAU: 300}}
  - {name: balanced, title: Balanced, cash: {CHF: 585}, holdings: {GRAU: 200}}
  - {name: cash_rich, title: Rich in cash, cash: {CHF: 945}, holdings: {GRAU: 100}}

bots:
  - {kind: noise, count: 5, stands_in_for: share_rich, size: 30, limit: 2000, reach: 8, stray: 150, every: 5, patience: 75}
  - {kind: noise, count: 4, stands_in_for: balanced, size: 30, limit: 2000, reach: 8, stray: 150, every: 5, patience: 75}
  - {kind: noise, count: 4, stands_in_for: cash_rich, size: 30, limit: 2000, reach: 8, stray: 150, every: 5, patience: 75}
  - {kind: momentum, count: 2, stands_in_for: cash_rich, size: 20, limit: 1000, spread: 1, reach: 6, stray: 150, every: 12}
  - {kind: informed, stands_in_for: share_rich, size: 20, limit: 300, reach: 40, every: 12}
  - {kind: informed, count: 2, stands_in_for: balanced, size: 20, limit: 200, reach: 40, every: 12}
