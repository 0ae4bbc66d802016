from playwright.sync_api import expect

from tests.browser import steps

TITLE = "Alder Point gas"


def test_a_policy_goes_from_a_blank_draft_to_an_upheld_rebuttal(site, tmp_path):
    market = site.open_market("2026-03-02")
    market.unit("Alder Point 1")
    contract = tmp_path / "contract.pdf"
    contract.write_bytes(b"%PDF-1.4\nA made-up contract")
    mmu, pjm = site.visitor(market.mmu), site.visitor(market.pjm)
    site.check_accessibility = True
    seller = site.visitor(market.seller())

    steps.start_gas_draft(seller, TITLE, "Alder Point 1")
    penalties = {"Charges included in the cost": ["Variable transport", "Pipeline penalties"]}
    seller.submit("Save and continue", steps.GAS_ANSWERS | penalties)
    seller.attach("Attach files", contract)
    seller.press("Save and continue")
    seller.sees("Not allowed Natural gas: Pipeline penalties cannot be part of a cost-based offer. §2.2.2")
    expect(seller.page.get_by_role("button", name="Submit the policy")).to_have_count(0)
    seller.follow("Mend")
    seller.choice("Charges included in the cost", "Pipeline penalties").uncheck()
    steps.go_to_step(seller, "Check and submit")
    seller.sees("nothing forbidden is chosen")
    seller.press("Submit the policy")
    seller.sees("Revision 1 is submitted.", "due 16 Mar 2026")

    mmu.go("Home", TITLE)
    assert mmu.download("contract.pdf").read_bytes() == contract.read_bytes()
    mmu.act("Take up")
    mmu.sees("Taken up.")

    site.move_to("2026-03-04")
    seller.act("Revise", button="Start the revision")
    steps.go_to_step(seller, "Natural gas")
    seller.fill({"Day-ahead method": "The weighted settle plus transport."})
    steps.go_to_step(seller, "Check and submit")
    seller.press("Submit the revision")
    seller.sees("Revision 2 is submitted.", "due 23 Mar 2026")

    mmu.go("Home", TITLE)
    mmu.follow("revision 1", within=mmu.page.get_by_role("navigation", name="Comparisons"))
    mmu.sees("1 answer differs.")
    answers = mmu.main.get_by_role("definition")
    expect(answers.get_by_role("deletion")).to_have_text(["latest"])
    expect(answers.get_by_role("insertion")).to_have_text(["weighted"])
    steps.pass_policy(mmu)
    mmu.sees("MMU passed revision 2")

    pjm.go("Home", TITLE)
    pjm.act("Approve")
    pjm.sees("PJM approved revision 2", "Effective 5 Mar 2026")

    site.move_to("2026-03-09")
    pjm.act("Expire at once", {"Rationale": "Offers did not follow the method."})
    pjm.sees("Expired at once on 9 Mar 2026")

    site.move_to("2026-03-10")
    seller.go("Units", "Alder Point 1")
    seller.sees("Standing on 10 Mar 2026: The temporary offer")
    seller.go("Home", "Rebut")
    seller.attach("Supporting documents", contract)
    seller.submit("File the rebuttal", {"Statement": "The invoices match the index."})
    seller.sees("Rebuttal filed.")

    pjm.go("Home", TITLE)
    pjm.sees("The invoices match the index.")
    ruling = {"Decision": ["Uphold"], "Reinstate the policy": True, "Explanation": "The method was followed."}
    pjm.act("Decide the rebuttal", ruling, button="Record the decision")
    pjm.sees("PJM upheld it, and reinstated the policy", "Make-whole period for Alder Point 1")

    seller.go("Inbox")
    seller.sees("upheld")
    pjm.follow("History")
    pjm.sees("Alder user", "mmu user", "PJM reviewer")
