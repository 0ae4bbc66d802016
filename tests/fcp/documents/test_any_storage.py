import io
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse

from fcp.audit.verifying import verify_all
from fcp.documents.models import Document
from fcp.imports import actions as imports
from fcp.imports.kinds import KINDS
from fcp.imports.models import Step
from fcp.refusal import Refusal
from tests.fcp.documents.pathless import use_pathless
from tests.pages import body


def test_uploads_are_kept_read_packed_and_verified_with_no_local_path(market, visit, settings):
    use_pathless(settings)
    policy = market.approved()
    market.at("2026-03-05").expire_now(policy)
    market.rebut(policy, "zzinvoicezz")
    document = Document.objects.last()
    fleet = ContentFile(b"Unit ID,Name,Fuels,Max MW\nX1,One,gas,50\n", "fleet.csv")
    assert imports.upload(market.seller(), market.now, KINDS["units"], fleet).step == Step.PREVIEWED
    assert len(default_storage.objects) == Document.objects.count()

    client = visit(market.pjm)
    assert "zzinvoicezz" in body(client.get(reverse("policy_file", args=[policy.pk, document.pk])))
    pack = ZipFile(io.BytesIO(b"".join(client.get(reverse("policy_pack", args=[policy.pk])))))
    assert b"%PDF-1.4\nzzinvoicezz" in map(pack.read, pack.namelist())
    assert verify_all().fault == ""
    default_storage.objects[document.file.name] = b"%PDF-1.4\nzzINVOICEzz"
    assert "was changed" in verify_all().fault

    use_pathless(settings, full=True)
    with pytest.raises(Refusal, match="could not be stored"):
        imports.upload(market.seller(), market.now, KINDS["units"], ContentFile(b"Unit ID\nX2\n", "more.csv"))
