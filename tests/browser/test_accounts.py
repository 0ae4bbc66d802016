from playwright.sync_api import expect

from fcp.accounts.setup import setup_link

EMAIL, FIRST, SECOND = "desk@example.com", "the first long password", "the second long password"


def copy_link(administrator):
    administrator.page.get_by_role("button", name="Copy").click()
    administrator.sees("Copied")
    return administrator.page.evaluate("navigator.clipboard.readText()")


def choose_password(visitor, link, password):
    visitor.open(link)
    visitor.submit("Save and sign in", {"New Password": password, "New Password (again)": password})
    visitor.press("Sign out")


def test_an_empty_market_gets_its_users_with_no_mail_server(site):
    administrator, seller = site.visitor(permissions=["clipboard-read", "clipboard-write"]), site.visitor()
    site.check_accessibility = True
    setup = setup_link()
    administrator.open(setup)
    account = {"Your name": "Administrator", "E-mail address": "admin@example.com"}
    administrator.submit("Create the administrator", account | {"Password": FIRST, "Password again": FIRST})
    administrator.act("Add a Market Seller", {"Name": "Alder Power"})
    administrator.act("Invite a user", {"Name": "Fuel desk", "E-mail address": EMAIL}, button="Invite")
    invitation = copy_link(administrator)
    choose_password(seller, invitation, FIRST)

    site.check_accessibility = False
    seller.sign_in(EMAIL, FIRST)
    seller.sees("Alder Power", "Start by adding your units.")
    seller.press("Sign out")
    seller.open(invitation)
    seller.sees("This link has been used")
    assert seller.page.goto(setup).status == 404

    administrator.follow("Password link", within=administrator.row(EMAIL))
    administrator.press("Issue a password link")
    choose_password(seller, copy_link(administrator), SECOND)
    seller.sign_in(EMAIL, FIRST)
    expect(seller.main.get_by_role("alert")).to_contain_text("not correct")
    seller.sign_in(EMAIL, SECOND)
    seller.sees("What to do, and by when")

    seller.open("/api/v1/docs")  # a library's page, under our content security policy
    seller.page.locator(".opblock-summary-control").first.click()
    seller.page.get_by_role("button", name="Try it out").wait_for()
