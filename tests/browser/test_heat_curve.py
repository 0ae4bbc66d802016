from playwright.sync_api import expect

FLEET = """GEN UID,PMax MW,Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2
One,100,0.5,1,NA,12000,9000,NA
Two,100,0.5,0.75,1,12500,10250,10750
"""


def test_a_seller_fits_a_generator_from_a_file_and_saves_its_curve(site, tmp_path):
    market = site.open_market("2026-03-02")
    unit = market.unit()
    (tmp_path / "gen.csv").write_text(FLEET)
    seller = site.visitor(market.owner(unit))
    site.check_accessibility = True
    seller.open(f"/units/{unit.pk}/edit/")
    seller.follow("fit the curve from test points")
    seller.attach("Or upload a table", tmp_path / "gen.csv")
    seller.press("Fit the curve")
    seller.submit("Fit this generator", {"Generator": "Two"})
    expect(seller.main.locator("figure.chart canvas")).to_be_visible()
    site.check_accessibility = False
    seller.press("Save as the unit's curve")
    unit.refresh_from_db()
    assert (unit.current.a, unit.current.b) == (150, 9)
