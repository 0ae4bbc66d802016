name: A later approval replaces one that is not yet in effect, and neither resumes when it ends
rules: [R12, E2]
units: {CT1: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1}
  - {at: 2026-03-03, by: Alder, do: submit, policy: P2, units: [CT1], reason: renewal}
  - {at: 2026-03-03, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-03, by: PJM, do: approve, policy: P2, effective_on: 2026-03-20}
  - {at: 2026-03-04, by: Alder, do: submit, policy: P3, units: [CT1], reason: renewal}
  - {at: 2026-03-04, by: MMU, do: determine, policy: P3, result: pass}
  - {at: 2026-03-04, by: PJM, do: approve, policy: P3, effective_on: 2026-03-10, expires_on: 2026-03-12}
  - {at: 2026-03-09, expect: {P1: {state: approved}, P2: {state: approved}}}
  - {at: "2026-03-10 00:00", expect: {P1: {state: superseded}, P2: {state: superseded}, P3: {state: approved}}}
  - {at: 2026-03-13, by: PJM, do: set_expiration, policy: P1, expires_on: 2030-01-01, rationale: More time., refused: true,
     expect: {P3: {state: expired}, CT1: {standing: temporary, standing_on: {2026-03-12: policy, 2026-03-20: temporary}}}}
