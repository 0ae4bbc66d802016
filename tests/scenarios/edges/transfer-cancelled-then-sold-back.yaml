name: A cancelled transfer leaves the seller's policy whole, and one sold and bought back does not resume
rules: [X1, X3, X4]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}}
steps:
  - {at: 2026-01-05, by: Alder, do: submit, policy: P1, units: [CT1, CT2]}
  - {at: 2026-01-05, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-01-05, by: PJM, do: approve, policy: P1}
  - {at: 2026-01-06, by: Birch, do: submit, policy: P2, units: [CT1], reason: transfer, refused: true}
  - {at: 2026-01-06, by: PJM, do: transfer, unit: CT1, to: Birch, date: 2026-01-20}
  - {at: 2026-01-07, by: Birch, do: affirm, unit: CT1, policy: P2}
  - {at: 2026-01-08, by: PJM, do: cancel_transfer, unit: CT1, expect: {P2: {state: expired}}}
  - {at: 2026-01-20, expect: {CT1: {seller: Alder, standing: policy}}}
  - {at: 2026-01-20, by: PJM, do: transfer, unit: CT1, to: Birch, date: 2026-01-22}
  - {at: 2026-01-20, by: Alder, do: submit, policy: P3, units: [CT1], reason: renewal}
  - {at: 2026-01-20, by: Birch, do: submit, policy: P4, units: [CT1], reason: transfer}
  - {at: 2026-01-23, by: Alder, do: submit, policy: P5, units: [CT1], refused: true}
  - {at: 2026-01-23, by: MMU, do: determine, policy: P3, result: pass}
  - {at: 2026-01-23, by: PJM, do: approve, policy: P3}
  - {at: 2026-01-24, by: PJM, do: transfer, unit: CT1, to: Alder, date: 2026-01-26, expect: {CT1: {standing: temporary}}}
  - {at: 2026-01-26, expect: {P1: {state: approved}, P3: {state: expired}, CT1: {seller: Alder, standing: temporary}}}
