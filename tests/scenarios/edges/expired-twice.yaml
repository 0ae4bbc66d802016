name: A reinstated policy can be expired again, with its own window and its own make-whole period
rules: [E5, E6, E7]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P2, units: [CT2]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P2}
  - {at: 2026-03-03, by: PJM, do: expire_now, policy: P1, rationale: The supplier changed.}
  - {at: 2026-03-03, by: PJM, do: expire_now, policy: P2, rationale: The supplier changed.}
  - {at: 2026-03-04, by: Alder, do: rebut, policy: P1}
  - {at: 2026-03-04, by: Alder, do: rebut, policy: P2}
  - {at: 2026-03-05, by: PJM, do: decide_rebuttal, policy: P1, upheld: true, reinstate: true}
  - {at: 2026-03-05, by: PJM, do: decide_rebuttal, policy: P2, upheld: true, reinstate: true}
  - {at: 2026-03-05, by: PJM, do: expire_now, policy: P2, rationale: The index changed.,
     expect: {CT2: {make_whole: [2026-03-04, 2026-03-05], standing_on: {2026-03-06: temporary}}}}
  - {at: 2026-03-10, by: PJM, do: expire_now, policy: P1, rationale: The index changed.,
     expect: {P1: {state: expired, rebuttal: open, rebuttal_due: 2026-03-13}, CT1: {make_whole: [2026-03-04, 2026-03-05]}}}
  - {at: 2026-03-11, by: Alder, do: rebut, policy: P1}
  - {at: 2026-03-12, by: PJM, do: decide_rebuttal, policy: P1, upheld: true, reinstate: true,
     expect: {P1: {expires_on: 2029-03-02}, P2: {rebuttal: lapsed}, CT2: {make_whole: [2026-03-04, 2026-03-05]},
              CT1: {make_whole: [2026-03-11, 2026-03-12],
                    standing_on: {2026-03-05: temporary, 2026-03-06: policy, 2026-03-12: temporary, 2026-03-13: policy}}}}
