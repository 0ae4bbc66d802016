name: An affirmed copy follows its original and its transfer, until the transfer day
rules: [X1, X2, X3, X5]
units: {CT1: {seller: Alder}}
steps:
  - {at: 2026-01-05, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-01-05, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-01-05, by: PJM, do: approve, policy: P1, expires_on: 2026-03-31}
  - {at: 2026-01-06, by: PJM, do: transfer, unit: CT1, to: Birch, date: 2026-01-06, refused: true}
  - {at: 2026-01-06, by: PJM, do: transfer, unit: CT1, to: Alder, date: 2026-02-01, refused: true}
  - {at: 2026-01-06, by: Alder, do: transfer, unit: CT1, to: Birch, date: 2026-02-01, refused: true}
  - {at: 2026-01-06, by: PJM, do: transfer, unit: CT1, to: Birch, date: 2026-02-01}
  - {at: 2026-01-06, by: PJM, do: transfer, unit: CT1, to: Cedar, date: 2026-03-01, refused: true}
  - {at: 2026-01-07, by: Birch, do: affirm, unit: CT1, policy: P2}
  - {at: 2026-01-07, by: Birch, do: affirm, unit: CT1, policy: P3, refused: true}
  - {at: 2026-01-08, by: PJM, do: set_expiration, policy: P1, expires_on: 2026-04-30, rationale: More time.,
     expect: {P2: {expires_on: 2026-04-30}}}
  - {at: 2026-01-12, by: PJM, do: expire_now, policy: P1, rationale: The index changed.,
     expect: {P2: {state: expired, rebuttal: null}, CT1: {standing_on: {2026-02-01: temporary}}}}
  - {at: 2026-01-13, by: Alder, do: rebut, policy: P1}
  - {at: 2026-01-14, by: PJM, do: decide_rebuttal, policy: P1, upheld: true, reinstate: true,
     expect: {P2: {state: approved, expires_on: 2026-04-30}, CT1: {standing_on: {2026-02-01: policy}}}}
  - {at: 2026-01-15, by: PJM, do: move_transfer, unit: CT1, date: 2026-02-16, expect: {P2: {effective_on: 2026-02-16}}}
  - {at: 2026-02-16, by: Birch, do: record_fuel_review, units: [CT1],
     expect: {P1: {state: superseded}, CT1: {seller: Birch, standing: policy, missed_fuel_reviews: 1, fuel_review_due: 2026-03-28}}}
  - {at: 2026-02-16, by: PJM, do: cancel_transfer, unit: CT1, refused: true}
