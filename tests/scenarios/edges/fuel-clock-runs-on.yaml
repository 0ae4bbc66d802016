name: The fuel clock starts with cover and not before, runs through renewal and expiry, and counts a month once
rules: [F1, F2, F3]
units: {CT1: {seller: Alder}, REG1: {seller: Alder, regulation_only: true}}
steps:
  - {at: 2026-01-28, by: Alder, do: submit, policy: P1, units: [CT1, REG1]}
  - {at: 2026-01-28, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-01-28, by: PJM, do: approve, policy: P1, effective_on: 2026-01-31, expires_on: 2026-02-05}
  - {at: 2026-01-29, by: Alder, do: record_fuel_review, units: [CT1], expect: {CT1: {fuel_review_due: null}}}
  - {at: "2026-01-31 00:00", expect: {CT1: {fuel_review_due: 2026-02-28}, REG1: {fuel_review_due: null}}}
  - {at: 2026-02-10, by: Alder, do: submit, policy: P2, units: [CT1], reason: renewal}
  - {at: 2026-02-10, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-02-10, by: PJM, do: approve, policy: P2, expires_on: 2026-02-12}
  - {at: "2026-02-28 23:59", expect: {CT1: {standing: temporary, fuel_review_due: 2026-02-28, missed_fuel_reviews: 0}}}
  - {at: "2026-03-01 00:00", expect: {CT1: {missed_fuel_reviews: 1}}}
  - {at: "2026-03-31 23:59", by: Alder, do: record_fuel_review, units: [CT1]}
  - {at: 2026-04-01, by: PJM, do: record_fuel_review, units: [CT1], refused: true,
     expect: {CT1: {fuel_review_due: 2026-04-30, missed_fuel_reviews: 1}, REG1: {missed_fuel_reviews: 0}}}
