version: 1
title: Catch the manipulator
summary: Students are market control. Three of the members break the rules; find them, and spare the honest ones.

brief: |
  Today you do not trade. You are **market control**, and your desk shows every order with its sender's name.

  About twenty member firms trade **Säntis Biotech** (SANT) and **Jura Uhren** (JURA). Some of them cheat:

  - **Spoofing:** large orders that are never meant to trade, pulled once a small order on the other side is filled.
  - **Wash trades:** trading with oneself, to show volume that is not there.
  - **Momentum ignition:** a burst of orders to start a trend, and then a quick exit.

  An alert is a suspicion, not a proof. Market makers cancel orders all day, and honestly. Read the evidence, then
  dismiss the alert, or warn, fine or suspend the firm.

  At the end you get **CHF 1’000** for each manipulator against whom you acted, and lose **CHF 1’000** for each
  honest firm. A suspension by a student lasts ten seconds, so that the others have something left to find.

notes: |
  One bot uses each tactic, about once a minute. The seed deals the firms' names, so a second round has other
  culprits. The **Case** tab names them: keep it off the projector.

  Every student has the same desk and is scored on their own decisions; the result stays hidden until the end. With
  a large class, form teams and ask each for one written charge with its evidence.

  Some investors here follow the side of the book that looks stronger, and others chase trends. They are the victims.
  The debrief shows the profit of each tactic and of each kind of investor.

questions:
  - What tells a spoofer from a market maker who cancels just as often?
  - Who lost money to each tactic?
  - The rules turn on intent. What in the orders is evidence of it?
  - What does a false accusation cost an exchange, and what does a missed one?

schedule: {starts_at: "09:00", ends_at: "10:40", speed: 10}

instruments:
  - {symbol: SANT, name: Säntis Biotech, segment: practice, reference_price: 20}
  - {symbol: JURA, name: Jura Uhren, segment: practice, reference_price: 60}

values:
  SANT: {volatility: 1}
  JURA: {volatility: 0.6}

roles:
  - {name: market_control, title: Market control}

inquiry: {reward: 1000, penalty: 1000}

crowd: 10000
bots:
  - {kind: market_maker, count: 2, size: 150, spread: 0.6, lean: 0.3, levels: 4, every: 3, sees: value, lag: 20}
  - {kind: noise, count: 10, size: 150, reach: 0.8, patience: 30, herding: 80, every: 16}
  - {kind: informed, count: 2, size: 150, reach: 2, every: 12}
  - {kind: momentum, count: 3, size: 100, limit: 600, spread: 0.5, every: 15}
  - {kind: manipulator, tactic: spoofing, symbols: [JURA], size: 150}
  - {kind: manipulator, tactic: wash, symbols: [SANT], size: 150}
  - {kind: manipulator, tactic: ignition, symbols: [SANT], size: 400, reach: 1.5, every: 60}
