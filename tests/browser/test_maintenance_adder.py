from tests.market import pdf
from tests.reviews.checks.test_judging import contract


def test_an_adder_goes_from_imported_history_into_the_offer_and_drops_out(site, tmp_path):
    market = site.open_market("2026-03-02")
    market.approved(market.unit("Steamer"), methods={"gas": contract("4")})
    history, invoices = tmp_path / "history.csv", tmp_path / "invoices.pdf"
    history.write_text("Year,FERC 512,FERC 513,Fuel MMBtu\n2024,300000,100000,900000\n2025,450000,150000,1100000\n")
    invoices.write_bytes(pdf().read())
    seller, mmu, pjm = (site.visitor(user) for user in (market.seller(), market.mmu, market.pjm))

    site.check_accessibility = True
    seller.go("Worksheets", "Maintenance adder")
    seller.submit("Continue", {"Unit": "Steamer"})
    seller.attach("Import the history", history)
    seller.press("Calculate and save")
    seller.sees("$0.5000/MMBtu")
    seller.follow("File it")
    seller.attach("Attach documents", invoices)
    seller.press("Submit")
    seller.sees("Revision 1 is submitted.", "PJM: due 31 Dec 2026", "invoices.pdf")
    site.check_accessibility = False

    mmu.go("Home", "Read and determine")
    mmu.act("Advise", {"Determination": ["Pass"], "Reasons": "It adds up."}, button="Record the determination")
    pjm.go("Home", "Read and decide")
    pjm.act("Approve", {"Expiration date": "2026-03-10"})
    pjm.sees("Approved from 3 Mar 2026 to 10 Mar 2026.")

    site.move_to("2026-03-10")
    seller.go("Units", "Steamer")
    seller.sees("Maintenance adder of $0.50/MMBtu, to 10 Mar 2026.", "$4.50/MMBtu", "$38.25/MWh")
    site.move_to("2026-03-11")
    seller.go("Units", "Steamer")
    seller.sees("The maintenance adder counts as zero from 11 Mar 2026", "$34.00/MWh")
    assert "$38.25" not in seller.main.inner_text()
