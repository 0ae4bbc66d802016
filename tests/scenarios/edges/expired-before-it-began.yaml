name: A policy expired before its effective day replaces nothing, starts no fuel clock and is no change of method
rules: [E5, E7, R12, R13, F2]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1}
  - {at: 2026-03-03, by: Alder, do: submit, policy: P2, units: [CT1, CT2], reason: voluntary, method: B}
  - {at: 2026-03-03, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-03, by: PJM, do: approve, policy: P2, effective_on: 2026-03-07}
  - {at: 2026-03-06, by: PJM, do: expire_now, policy: P2, rationale: The supplier changed.,
     expect: {P2: {state: expired, expires_on: 2026-03-06, rebuttal_due: 2026-03-11}}}
  - {at: 2026-03-07, by: Alder, do: rebut, policy: P2,
     expect: {P1: {state: approved}, CT1: {standing: policy}, CT2: {standing: temporary, fuel_review_due: null}}}
  - {at: 2026-03-09, by: Alder, do: submit, policy: P3, units: [CT1], reason: voluntary, method: C}
  - {at: 2026-03-10, by: PJM, do: decide_rebuttal, policy: P2, upheld: true, reinstate: true,
     expect: {P1: {state: approved}, CT1: {make_whole: null}, CT2: {make_whole: [2026-03-07, 2026-03-10]}}}
  - {at: 2026-03-11, expect: {P1: {state: superseded}, CT2: {standing: policy, fuel_review_due: 2026-04-20}}}
