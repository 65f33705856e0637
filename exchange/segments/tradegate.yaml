# Conditions for Transactions on the Tradegate Exchange, of 24 November 2025.
# The hours, calendar, price steps and the length of the block are house rules.
tradegate:
  title: Tradegate
  rules:
    rulebook: tradegate
    model: specialist
    currency: EUR
    depth: 1
    calendar: XETR
    pre_trading_at: 07:30
    opens_at: 08:00
    closes_at: 22:00
    post_trading_until: 22:00
    price_steps: LF
    step_choice: liquidity
    off_tick: round
    validities: [day, gtd, ioc, fok, auction]
    market_orders: rest
    icebergs: false
    stops: true
    next_orders: true
    every_amendment_restamps: true
    covered_sales_only: true
    suspension_deletes_orders: true
    ex_day_deletes_orders: true
    quote_request_seconds: 5
