name: A make-whole period ends with the sale, and a retired unit needs nothing
rules: [E7, F2]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}}
steps:
  - {at: 2026-01-05, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-01-05, by: Alder, do: submit, policy: P2, units: [CT2]}
  - {at: 2026-01-05, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-01-05, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-01-05, by: PJM, do: approve, policy: P1}
  - {at: 2026-01-05, by: PJM, do: approve, policy: P2}
  - {at: 2026-01-06, by: PJM, do: expire_now, policy: P1, rationale: The index changed.}
  - {at: 2026-01-06, by: Alder, do: rebut, policy: P1}
  - {at: 2026-01-07, by: PJM, do: decide_rebuttal, policy: P1, upheld: true}
  - {at: 2026-01-08, by: PJM, do: transfer, unit: CT1, to: Birch, date: 2026-01-20,
     expect: {CT1: {make_whole: [2026-01-07, null]}}}
  - {at: 2026-01-08, by: Birch, do: affirm, unit: CT1, policy: P3, refused: true}
  - {at: 2026-01-08, by: Birch, do: retire, unit: CT2, date: 2026-02-01, refused: true}
  - {at: 2026-01-08, by: Alder, do: retire, unit: CT2, date: 2026-02-01}
  - {at: 2026-02-20,
     expect: {CT1: {make_whole: [2026-01-07, 2026-01-19], missed_fuel_reviews: 0}, P2: {state: expired},
              CT2: {standing: retired, standing_on: {2026-01-31: policy}, fuel_review_due: null, missed_fuel_reviews: 0}}}
  - {at: 2026-02-20, by: Alder, do: submit, policy: P4, units: [CT2], refused: true}
