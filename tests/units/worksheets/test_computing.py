import pytest

from fcp.refusal import Refusal
from tests.fuzz.seeds import WORKSHEETS
from units.worksheets.actions import blank
from units.worksheets.computing import checked_form, form_for
from units.worksheets.forms import flattened

GIVEN, _ = WORKSHEETS["operating"]
ITEM = GIVEN["items"][0]


def test_values_of_the_wrong_shape_or_number_are_refused(market):
    user = market.seller()
    worksheet = blank(user, "operating", market.unit())
    for changes, cause in [
        ({"first_day": -1}, "First day of the period: Enter a valid date"),
        ({"last_day": True}, "Last day of the period: Enter a valid date"),
        ({"basis": "9" * 5000}, "valid choice. 9{,100}…9{,100} is not one"),
        ({"title": "\ud800"}, "title holds half of a surrogate pair"),
        ({"items": [ITEM | {"item": "\ud800"}]}, "items holds half of a surrogate pair"),
        ({"items": ["Lime"]}, "items must be a list of rows"),
        ({"title": [{}]}, "title has a list or an object"),
        ({"items": [ITEM] * 1000}, "from 1 to 50 rows"),
    ]:
        with pytest.raises(Refusal, match=cause):
            checked_form(worksheet, user, market.today, GIVEN | changes)
    far_row = flattened(GIVEN) | {"items-999-item": "Water", "items-999-cost": "1"}
    assert "from 1 to 50 rows" in str(form_for(worksheet, user, market.today, far_row).errors)
    assert (
        str(checked_form(worksheet, user, market.today, GIVEN | {"quantity": "0e999999"}).cleaned_data["quantity"])
        == "0"
    )
