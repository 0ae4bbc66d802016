name: Each unit's period ends with its own later cover or with the former date, whichever is first
rules: [E7]
units: {CT1: {seller: Alder}, CT2: {seller: Alder}, CT3: {seller: Alder}, CT4: {seller: Alder}}
steps:
  - {at: 2026-03-02, by: Alder, do: submit, policy: P1, units: [CT1, CT2, CT3, CT4]}
  - {at: 2026-03-02, by: MMU, do: determine, policy: P1, result: pass}
  - {at: 2026-03-02, by: PJM, do: approve, policy: P1, expires_on: 2026-03-20}
  - {at: 2026-03-03, by: Alder, do: submit, policy: P2, units: [CT1], reason: renewal}
  - {at: 2026-03-03, by: MMU, do: determine, policy: P2, result: pass}
  - {at: 2026-03-03, by: PJM, do: approve, policy: P2, effective_on: 2026-03-11, expires_on: 2026-03-12}
  - {at: 2026-03-10, by: PJM, do: expire_now, policy: P1, rationale: The supplier changed.}
  - {at: 2026-03-11, by: Alder, do: rebut, policy: P1}
  - {at: 2026-03-11, by: Alder, do: rebut, policy: P1, refused: true}
  - {at: 2026-03-11, by: Alder, do: submit, policy: P3, units: [CT2], reason: pjm_request}
  - {at: 2026-03-11, by: MMU, do: determine, policy: P3, result: pass}
  - {at: 2026-03-11, by: PJM, do: approve, policy: P3, effective_on: 2026-03-16, expires_on: 2026-03-17}
  - {at: 2026-03-12, by: PJM, do: decide_rebuttal, policy: P1, upheld: true,
     expect: {CT1: {make_whole: null}, CT2: {make_whole: [2026-03-11, 2026-03-15]}, CT3: {make_whole: [2026-03-11, null]}}}
  - {at: 2026-03-13, by: Alder, do: submit, policy: P4, units: [CT3], reason: pjm_request}
  - {at: 2026-03-13, by: MMU, do: determine, policy: P4, result: pass}
  - {at: 2026-03-13, by: PJM, do: approve, policy: P4, effective_on: 2026-04-01}
  - {at: "2026-03-20 23:59", expect: {CT3: {make_whole: [2026-03-11, 2026-03-20]}, CT4: {make_whole: [2026-03-11, null]}}}
  - {at: "2026-03-21 00:00",
     expect: {CT1: {make_whole: null}, CT2: {make_whole: [2026-03-11, 2026-03-15]}, CT4: {make_whole: [2026-03-11, 2026-03-20]}}}
