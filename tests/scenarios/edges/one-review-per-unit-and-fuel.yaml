name: Two fuels of one unit can be under review side by side, and a revision after the MMU lapsed extends both clocks
rules: [R1, R4, R7]
units: {CT1: {seller: Alder, fuels: [gas, oil]}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1], fuels: [gas]}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P0, units: [CT1], refused: true}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P0, units: [CT1], fuels: [coal], refused: true}
  - {at: 2026-03-02, by: Alder, do: submit, policy: P2, units: [CT1], fuels: [oil]}
  - {at: "2026-03-16 23:59", by: Alder, do: revise, policy: P1}
  - {at: "2026-03-17 00:00", by: Alder, do: revise, policy: P2,
     expect: {P1: {state: submitted, mmu_due: 2026-03-23, pjm_due: null, findings: []},
              P2: {state: pjm_review, mmu_due: 2026-03-24, pjm_due: 2026-04-20, findings: [mmu_overdue]}}}
