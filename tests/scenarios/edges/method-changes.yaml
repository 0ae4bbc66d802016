name: The twelve months run by unit and fuel, from a required change too, and going back is also a change
rules: [R13]
units: {CT1: {seller: Alder, fuels: [gas, oil]}, CT2: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1, CT2]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1}
  - {at: 2026-03-03, by: Alder, do: submit, policy: P2, units: [CT1], fuels: [gas], reason: regulatory, method: B}
  - {at: 2026-03-03, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-03, by: PJM, do: approve, policy: P2, effective_on: 2026-04-01}
  - {at: 2026-03-04, by: Alder, do: submit, policy: P0, units: [CT1], fuels: [gas], reason: voluntary, method: A, refused: true}
  - {at: 2026-03-04, by: Alder, do: submit, policy: P0, units: [CT1, CT2], reason: renewal, method: C, refused: true}
  - {at: 2026-03-04, by: Alder, do: submit, policy: P3, units: [CT2], reason: voluntary, method: C}
  - {at: 2026-03-04, by: MMU, do: determine, policy: P3, result: fail}
  - {at: 2026-03-04, by: PJM, do: reject, policy: P3, explanation: The source is not public.}
  - {at: 2026-03-05, by: Alder, do: submit, policy: P4, units: [CT2], reason: voluntary, method: D}
  - {at: 2026-03-05, by: Alder, do: submit, policy: P5, units: [CT1], reason: voluntary, method: B}
  - {at: 2026-03-05, by: MMU, do: determine, policy: P5, result: pass}
  - {at: 2026-03-05, by: PJM, do: approve, policy: P5}
  - {at: 2026-03-06, by: Alder, do: submit, policy: P0, units: [CT1], fuels: [oil], reason: voluntary, method: C, refused: true}
  - {at: 2026-03-06, by: Alder, do: submit, policy: P6, units: [CT1], reason: material_change, method: C}
  - {at: 2026-03-06, by: Alder, do: revise, policy: P6, method: D, expect: {P6: {revision: 2}}}
