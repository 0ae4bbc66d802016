name: Adding or removing a holiday moves open clocks, but neither an agreed date nor one already missed
rules: [T2, T4, R8]
units: {CT1: {seller: Alder}, CT2: {seller: Birch}}
steps:
  - {at: 2026-11-02, by: Birch, do: submit, policy: P2, units: [CT2], expect: {P2: {mmu_due: 2026-11-17}}}
  - {at: 2026-11-20, by: Alder, do: submit, policy: P1, units: [CT1], expect: {P1: {mmu_due: 2026-12-08}}}
  - {at: 2026-11-23, by: PJM, do: remove_holiday, date: 2026-11-26, refused: true}
  - {at: 2026-11-23, by: MMU, do: remove_holiday, date: 2026-11-27, refused: true}
  - {at: 2026-11-23, by: PJM, do: remove_holiday, date: 2026-11-27,
     expect: {P1: {mmu_due: 2026-12-07}, P2: {mmu_due: 2026-11-17, pjm_due: 2026-12-16, findings: [mmu_overdue]}}}
  - {at: 2026-11-23, by: Birch, do: revise, policy: P2, expect: {P2: {mmu_due: 2026-12-01, pjm_due: 2026-12-23}}}
  - {at: 2026-11-24, by: PJM, do: agree_date, policy: P2, due: 2026-12-10}
  - {at: 2026-11-24, by: PJM, do: add_holiday, date: 2026-11-24, refused: true}
  - {at: 2026-11-24, by: PJM, do: add_holiday, date: 2026-11-27,
     expect: {P1: {mmu_due: 2026-12-08}, P2: {mmu_due: 2026-12-02, pjm_due: 2026-12-10}}}
  - {at: "2026-12-02 23:59", expect: {P2: {findings: [mmu_overdue]}}}
  - {at: "2026-12-03 00:00", expect: {P2: {findings: [mmu_overdue, mmu_overdue]}}}
