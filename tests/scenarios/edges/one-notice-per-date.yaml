name: A date that comes back gets no second notice, and an extension cannot reach past a successor
rules: [E1, E3, R11, R12]
units: {CT1: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1, expires_on: 2026-03-02, refused: true}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1, expires_on: 2026-05-31, expect: {P1: {expiration_notices: 1}}}
  - {at: 2026-03-02, by: PJM, do: set_expiration, policy: P1, expires_on: 2026-12-31, rationale: More time.}
  - {at: 2026-03-02, by: PJM, do: set_expiration, policy: P1, expires_on: 2026-05-31, rationale: A rule changed.,
     expect: {P1: {expiration_notices: 1}}}
  - {at: 2026-03-03, by: Alder, do: submit, policy: P2, units: [CT1], reason: renewal}
  - {at: 2026-03-03, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-03, by: PJM, do: approve, policy: P2, effective_on: 2026-07-01, expires_on: 2026-07-05}
  - {at: 2026-03-03, by: PJM, do: set_expiration, policy: P2, expires_on: 2026-06-30, rationale: A rule changed., refused: true}
  - {at: 2026-03-04, by: PJM, do: set_expiration, policy: P1, expires_on: 2026-12-31, rationale: More time.,
     expect: {CT1: {standing_on: {2026-06-30: policy, 2026-07-05: policy, 2026-07-06: temporary}}}}
