name: The notice is spared only while successors cover every unit and fuel on the day after
rules: [E1, E2, E5, R12]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1, expires_on: 2026-06-03}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P2, units: [CT2]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P2, expires_on: 2026-06-03}
  - {at: 2026-03-03, by: Alder, do: submit, policy: P3, units: [CT1], reason: renewal}
  - {at: 2026-03-03, by: MMU, do: determine, policy: P3, result: pass}
  - {at: 2026-03-03, by: PJM, do: approve, policy: P3, effective_on: 2026-05-01, expires_on: 2026-06-03}
  - {at: 2026-03-03, by: Alder, do: submit, policy: P4, units: [CT2], reason: renewal}
  - {at: 2026-03-03, by: MMU, do: determine, policy: P4, result: pass}
  - {at: 2026-03-03, by: PJM, do: approve, policy: P4, effective_on: 2026-06-04}
  - {at: 2026-03-04, expect: {P1: {expiration_notices: 0}}}
  - {at: 2026-03-05, expect: {P1: {expiration_notices: 1}, P2: {expiration_notices: 0}, P3: {expiration_notices: 1}}}
  - {at: 2026-03-09, by: PJM, do: expire_now, policy: P4, rationale: The supplier changed.,
     expect: {P2: {expiration_notices: 1}, CT2: {standing_on: {2026-06-03: policy, 2026-06-04: temporary}}}}
