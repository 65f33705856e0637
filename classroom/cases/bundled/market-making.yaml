version: 1
title: Market making
summary: Quote a sponsored share under BX Swiss's obligations, earn the spread, and survive those who know more.

brief: |
  Four foreign shares are sponsored on BX Swiss. Each has one **designated market maker**, who must quote:

  - a bid and an ask, each worth at least **CHF 20’000**,
  - at most **3%** apart,
  - for at least **95%** of the trading hours.

  A quote lasts **30 seconds**. Without one, trading in that share is suspended.

  Most orders come from investors who know nothing and pay the spread. Some come from traders who know the true
  value, which drifts, and who hear the news before you do. You cannot tell them apart, but a run of trades on
  one side is a warning.

  At the end all positions count at their true value.

notes: |
  The first four students to join each become the designated maker of one share; bots make the rest. Teams share
  an account, so four teams can hold the four desks. Everybody after them competes for the spread with no
  obligations, except that every fourth hears the news early. Hand a desk to another student, or back to a bot, on
  the **Case** tab. Students are ranked within their role.

  The spread, size and time are those of BX Swiss's sponsored shares in the ATX category. The fine is a house
  rule. The game starts five minutes before the opening, which is half a minute of play: have the makers enter
  their first quote then.

  A maker who never moves the quote is run over by informed traders. One who lowers both prices after buying, and
  raises them after selling, follows the value without seeing it, and earns the spread. In the debrief, set each
  maker's spread income against the loss on the position.

questions:
  - How did you tell informed orders from the rest, and how late?
  - What did a wider spread gain you, and what did it cost?
  - Your rivals had no obligations. When did they leave you alone in the book?
  - Why would a firm accept these obligations?

schedule: {starts_at: "08:55", ends_at: "10:25", speed: 10}
off_book_trades: false

instruments:
  - symbol: DONA
    name: Donauwerk Turbinen
    segment: bx-sponsored-shares
    reference_price: 40
    rules: {obligation_category: atx, tick: 0.01}
  - symbol: KARW
    name: Karwendel Holz
    segment: bx-sponsored-shares
    reference_price: 40
    rules: {obligation_category: atx, tick: 0.01}
  - symbol: SALZ
    name: Salzach Logistik
    segment: bx-sponsored-shares
    reference_price: 40
    rules: {obligation_category: atx, tick: 0.01}
  - symbol: WACH
    name: Wachauer Glas
    segment: bx-sponsored-shares
    reference_price: 40
    rules: {obligation_category: atx, tick: 0.01}

values:
  DONA: {volatility: 1.2}
  KARW: {volatility: 1.2}
  SALZ: {volatility: 1.2}
  WACH: {volatility: 1.2}

roles:
  - name: designated_maker
    title: Designated market maker
    makes: [DONA, KARW, SALZ, WACH]
    brief: >
      Send your quote before 09:00; the one in the pad is a fair start. Send it again after a fill, which shrinks it.
      Move it **Down** when you have bought and **Up** when you have sold. Each percentage point by which you miss the 95% costs you CHF 100.
    obligation_fine: 100
    cash: {CHF: 500000}
    limits: {credit: 2000000, short: 60000}
  - name: rival_maker
    title: Rival liquidity provider
    share: 3
    brief: Compete with the designated makers by limit orders in any share. You have no obligations.
    cash: {CHF: 100000}
    limits: {short: 2000, gross: 2000}
  - name: early_reader
    title: Informed trader
    brief: You get each news item half a minute before the market does. Make the most of it.
    cash: {CHF: 100000}
    limits: {short: 500, gross: 500}

news:
  - at: "09:20"
    up_to_minutes_later: 10
    leaks_minutes_before: 5
    leaks_to: [early_reader]
    outcomes:
      - {headline: Orders are up across Austrian industry, body: All four shares gain about 1%., moves: {DONA: 1, KARW: 1, SALZ: 1, WACH: 1}}
      - {headline: Power prices jump, body: All four shares lose about 1%., moves: {DONA: -1, KARW: -1, SALZ: -1, WACH: -1}}
  - at: "09:55"
    up_to_minutes_later: 15
    leaks_minutes_before: 5
    leaks_to: [early_reader]
    outcomes:
      - {headline: Vienna cuts the tax on profits, body: All four shares gain about 8%., moves: {DONA: 8, KARW: 8, SALZ: 8, WACH: 8}}
      - {headline: New tariffs hit exporters, body: All four shares lose about 8%., moves: {DONA: -8, KARW: -8, SALZ: -8, WACH: -8}}

bots:
  - {kind: specialist, size: 1000, spread: 1.2, lean: 1, lag: 3}
  - {kind: noise, count: 7, size: 400, limit: 20000, reach: 2, stray: 6, patience: 0, every: 8}
  - {kind: informed, size: 1200, limit: 30000, reach: 3, every: 2}

scoring: {method: rank, within_role: true}
