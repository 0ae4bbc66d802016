name: A new holiday lengthens an open rebuttal window and the last days of cover, and leaves a used window alone
rules: [T4, E5, E6]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P2, units: [CT2]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P2}
  - {at: 2026-03-06, by: PJM, do: expire_now, policy: P1, rationale: The supplier changed.}
  - {at: 2026-03-06, by: PJM, do: expire_now, policy: P2, rationale: The supplier changed.}
  - {at: 2026-03-06, by: Alder, do: rebut, policy: P2}
  - {at: 2026-03-07, by: PJM, do: add_holiday, date: 2026-03-09,
     expect: {P1: {rebuttal_due: 2026-03-12, expires_on: 2026-03-06}, P2: {rebuttal_due: 2026-03-11},
              CT1: {standing_on: {2026-03-09: policy, 2026-03-10: temporary}}, CT2: {standing_on: {2026-03-09: policy}}}}
  - {at: 2026-03-08, by: PJM, do: remove_holiday, date: 2026-03-09,
     expect: {P1: {rebuttal_due: 2026-03-11}, CT1: {standing_on: {2026-03-08: policy, 2026-03-09: temporary}}}}
  - {at: 2026-03-10, by: PJM, do: add_holiday, date: 2026-03-11,
     expect: {P1: {rebuttal_due: 2026-03-12}, CT1: {standing: temporary}}}
  - {at: "2026-03-12 23:59", expect: {P1: {rebuttal: open}}}
  - {at: 2026-03-13, by: PJM, do: add_holiday, date: 2026-03-16, expect: {P1: {rebuttal: lapsed, rebuttal_due: 2026-03-12}}}
  - {at: 2026-03-13, by: PJM, do: decide_rebuttal, policy: P1, upheld: true, refused: true}
