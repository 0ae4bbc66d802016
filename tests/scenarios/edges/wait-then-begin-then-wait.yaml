name: Beginning early lifts a delay, and a second delay forgets the revision that allowed an agreed date
rules: [R5, R6, R7, R8]
units: {CT1: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1]}
  - {at: 2026-03-03, by: Alder, do: request_delay, policy: P1}
  - {at: 2026-03-03, by: Alder, do: revise, policy: P1, expect: {P1: {state: submitted, mmu_due: 2026-03-23, pjm_due: null}}}
  - {at: 2026-03-07, by: Alder, do: request_early_review, policy: P1, expect: {P1: {state: pjm_review, pjm_due: 2026-04-03}}}
  - {at: 2026-03-09, by: Alder, do: request_early_review, policy: P1, refused: true}
  - {at: 2026-03-09, by: PJM, do: agree_date, policy: P1, due: 2026-04-30, refused: true}
  - {at: 2026-03-09, by: Alder, do: revise, policy: P1, expect: {P1: {mmu_due: 2026-03-30, pjm_due: 2026-04-10}}}
  - {at: 2026-03-10, by: Alder, do: request_delay, policy: P1,
     expect: {P1: {state: mmu_review, mmu_due: 2026-03-30, pjm_due: null}}}
  - {at: 2026-03-10, by: PJM, do: approve, policy: P1, reason: It reads well., refused: true}
  - {at: 2026-03-10, by: PJM, do: reject, policy: P1, explanation: It reads badly., refused: true}
  - {at: 2026-04-01, expect: {P1: {state: mmu_review, pjm_due: null, findings: [mmu_overdue]}}}
  - {at: 2026-04-01, by: Alder, do: request_early_review, policy: P1, expect: {P1: {mmu_due: 2026-03-30, pjm_due: 2026-04-29}}}
  - {at: 2026-04-02, by: PJM, do: agree_date, policy: P1, due: 2026-04-30, refused: true}
  - {at: 2026-04-02, by: Alder, do: withdraw, policy: P1, expect: {P1: {mmu_due: null, pjm_due: null, findings: [mmu_overdue]}}}
