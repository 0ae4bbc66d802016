name: Reinstatement over a weekend leaves no gap, and brings back nothing that was replaced meanwhile
rules: [E7, R12]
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
  - {at: 2026-03-06, by: Alder, do: rebut, policy: P1}
  - {at: 2026-03-06, by: Alder, do: rebut, policy: P2}
  - {at: 2026-03-08, by: PJM, do: decide_rebuttal, policy: P1, upheld: true, reinstate: true}
  - {at: 2026-03-09, by: Alder, do: submit, policy: P3, units: [CT2], reason: pjm_request}
  - {at: 2026-03-09, by: MMU, do: determine, policy: P3, result: pass}
  - {at: 2026-03-09, by: PJM, do: approve, policy: P3, expires_on: 2026-03-10}
  - {at: 2026-03-12, by: PJM, do: decide_rebuttal, policy: P2, upheld: true, reinstate: true}
  - {at: 2026-03-13,
     expect: {P2: {state: superseded}, CT1: {make_whole: null, standing_on: {2026-03-09: policy}},
              CT2: {standing: temporary, make_whole: [2026-03-09, 2026-03-09]}}}
