name: A dual-fuel unit is replaced fuel by fuel, and is made whole until both fuels are covered again
rules: [R12, E7, S1, F2]
units: {CT1: {seller: Alder, fuels: [gas, oil]}, CT2: {seller: Alder, fuels: [gas, oil], pricing_point: false}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P2, units: [CT2], fuels: [oil]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P2}
  - {at: 2026-03-03, by: PJM, do: expire_now, policy: P1, rationale: The supplier changed.,
     expect: {CT2: {standing: zero_only, fuel_review_due: 2026-04-12}}}
  - {at: 2026-03-04, by: Alder, do: rebut, policy: P1}
  - {at: 2026-03-04, by: PJM, do: decide_rebuttal, policy: P1, upheld: true}
  - {at: 2026-03-05, by: Alder, do: submit, policy: P3, units: [CT1, CT2], fuels: [gas]}
  - {at: 2026-03-05, by: MMU, do: determine, policy: P3, result: pass}
  - {at: 2026-03-05, by: PJM, do: approve, policy: P3}
  - {at: 2026-03-06,
     expect: {P2: {state: approved}, CT1: {standing: temporary, make_whole: [2026-03-04, null]},
              CT2: {standing: policy, fuel_review_due: 2026-04-12}}}
  - {at: 2026-03-09, by: Alder, do: submit, policy: P4, units: [CT1], fuels: [oil]}
  - {at: 2026-03-09, by: MMU, do: determine, policy: P4, result: pass}
  - {at: 2026-03-09, by: PJM, do: approve, policy: P4}
  - {at: 2026-03-10, expect: {P1: {state: expired}, CT1: {standing: policy, make_whole: [2026-03-04, 2026-03-09]}}}
