"""A changed worksheet is refused, or else it is saved and its page, workbook and PDF all open."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.urls import reverse

from fcp.refusal import Refusal
from reviews.demo.maintenance import load_index
from tests.fuzz import mutating, seeds
from tests.fuzz.running import SECONDS, fuzz
from tests.units.blackstart.files import river
from units.worksheets.actions import blank, save_given
from units.worksheets.kinds import KINDS


def test_worksheets(market, visit):
    user, unit = market.seller(), market.unit()
    client = visit(user)
    load_index(market.pjm, market.now)

    def make(chance, key):
        given, file_seeds = seeds.WORKSHEETS[key]
        given = given | {"title": "Made up"}
        if file_seeds and chance.random() < 0.25:
            return given, {field: mutating.table_file(chance, tables) for field, tables in file_seeds.items()}
        return mutating.document(chance, given), {"flows_file": river()} if "flows_file" in file_seeds else {}

    @transaction.atomic
    def attempt(key, given, files):
        uploads = {field: SimpleUploadedFile("made-up", data) for field, data in files.items()}
        saved = save_given(user, market.now, blank(user, key, unit if KINDS[key].filed_as else None), given, uploads)
        assert client.get(saved.get_absolute_url()).status_code == 200
        for suffix in ("xlsx", "pdf"):
            assert client.get(reverse("worksheet_download", args=[saved.pk, suffix])).status_code in (200, 302)
        transaction.set_rollback(True)

    for key, (given, file_seeds) in seeds.WORKSHEETS.items() if SECONDS else ():
        attempt(key, given, {"flows_file": river()} if "flows_file" in file_seeds else {})  # each seed is sound
    assert not [
        failure
        for key in KINDS
        for failure in fuzz(
            f"{key} worksheet",
            lambda chance, key=key: make(chance, key),
            lambda made, key=key: attempt(key, *made),
            Refusal,
            times=4,
            share=0.04,
        )
    ]
