name: An agreed date may be sooner or on a weekend, can be missed, and is the base for the next revision
rules: [R6, R7, R8, R9]
units: {CT1: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-03, by: Alder, do: revise, policy: P1, expect: {P1: {mmu_due: 2026-03-10, pjm_due: 2026-04-06}}}
  - {at: 2026-03-04, by: PJM, do: agree_date, policy: P1, due: 2026-03-04, refused: true}
  - {at: 2026-03-04, by: PJM, do: agree_date, policy: P1, due: 2026-03-07, expect: {P1: {pjm_due: 2026-03-07}}}
  - {at: "2026-03-08 00:00", expect: {P1: {state: pjm_review, findings: [pjm_overdue]}}}
  - {at: 2026-03-09, by: PJM, do: agree_date, policy: P1, due: 2026-03-14}
  - {at: 2026-03-11, by: Alder, do: revise, policy: P1,
     expect: {P1: {mmu_due: 2026-03-18, pjm_due: 2026-03-20, findings: [pjm_overdue, mmu_overdue]}}}
  - {at: 2026-03-12, by: Alder, do: request_delay, policy: P1, expect: {P1: {state: mmu_review, pjm_due: null}}}
  - {at: 2026-03-13, by: MMU, do: determine, policy: P1, result: fail, expect: {P1: {state: pjm_review, pjm_due: 2026-04-10}}}
  - {at: 2026-03-23, expect: {P1: {findings: [pjm_overdue, mmu_overdue]}}}
