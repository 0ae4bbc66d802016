name: An immediate expiry never covers past the former date, and then nobody loses cover
rules: [E5, E7]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1, expires_on: 2026-03-06}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P2, units: [CT2]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P2, expires_on: 2026-03-07}
  - {at: 2026-03-06, by: PJM, do: expire_now, policy: P1, rationale: The supplier changed.}
  - {at: 2026-03-06, by: PJM, do: expire_now, policy: P2, rationale: The supplier changed.,
     expect: {CT1: {standing_on: {2026-03-06: policy, 2026-03-07: temporary}},
              CT2: {standing_on: {2026-03-07: policy, 2026-03-08: temporary}}}}
  - {at: 2026-03-06, by: PJM, do: expire_now, policy: P2, rationale: Again., refused: true}
  - {at: 2026-03-06, by: Alder, do: rebut, policy: P1}
  - {at: 2026-03-06, by: Alder, do: rebut, policy: P2}
  - {at: 2026-03-07, by: PJM, do: decide_rebuttal, policy: P1, upheld: true, reinstate: true, refused: true}
  - {at: 2026-03-07, by: PJM, do: decide_rebuttal, policy: P1, upheld: true}
  - {at: 2026-03-07, by: PJM, do: decide_rebuttal, policy: P2, upheld: false, reinstate: true, refused: true}
  - {at: 2026-03-07, by: PJM, do: decide_rebuttal, policy: P2, upheld: true, reinstate: true, expect: {P2: {state: approved}}}
  - {at: 2026-03-08, expect: {P2: {state: expired}, CT1: {make_whole: null}, CT2: {standing: temporary, make_whole: null}}}
