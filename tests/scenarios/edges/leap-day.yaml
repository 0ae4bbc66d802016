name: A policy that takes effect on 29 February has its anniversaries on 1 March
rules: [T6, R11, R13]
units: {CT1: {seller: Alder, regulation_only: true}}
steps:
  - {at: 2028-02-25, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2028-02-25, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2028-02-25, by: PJM, do: approve, policy: P1}
  - {at: 2028-02-28, by: Alder, do: submit, policy: P2, units: [CT1], reason: voluntary, method: B}
  - {at: 2028-02-28, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2028-02-28, by: PJM, do: approve, policy: P2}
  - {at: 2028-02-29, expect: {P1: {state: superseded}, P2: {effective_on: 2028-02-29, expires_on: 2031-02-28}}}
  - {at: "2029-02-28 23:59", by: Alder, do: submit, policy: P3, units: [CT1], reason: renewal, method: C, refused: true}
  - {at: "2029-03-01 00:00", by: Alder, do: submit, policy: P4, units: [CT1], reason: renewal, method: C}
