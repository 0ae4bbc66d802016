import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fcp.acts import Act
from fcp.documents.models import Document
from fcp.documents.storing import attach_all, check_attachment
from fcp.refusal import Refusal
from tests.market import pdf

ZIP, COMPOUND = b"PK\x03\x04rest", b"\xd0\xcf\x11\xe0rest"


def test_pdf_word_and_excel_files_are_kept_byte_for_byte(market):
    files = {"Año.PDF": b"%PDF-1.7", "a.doc": COMPOUND, "a.docx": ZIP, "a.xls": COMPOUND, "a.xlsx": ZIP}
    uploads = [SimpleUploadedFile(name, data) for name, data in files.items()]
    documents = attach_all(Act(market.pjm, market.now, market.now), uploads)
    assert [document.name for document in documents] == list(files)
    for document in documents:
        with document.file.open("rb") as stored:
            assert stored.read() == files[document.name]
        assert document.sha256 == hashlib.sha256(files[document.name]).hexdigest()


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("notes.txt", b"text", "not a PDF, Word or Excel"),
        ("policy.pdf.html", b"%PDF-1.7", "not a PDF, Word or Excel"),
        ("policy.pdf", b"<html>", r"not really a \.pdf"),
        ("policy.docx", b"", "is empty"),
    ],
)
def test_any_other_file_is_refused_by_name(name, data, cause):
    with pytest.raises(Refusal, match=f"{name} .*{cause}"):
        check_attachment(SimpleUploadedFile(name, data))


def test_the_limit_is_25_megabytes_and_one_bad_file_stores_none(market):
    largest = b"%PDF-".ljust(25 * 2**20)
    check_attachment(SimpleUploadedFile("large.pdf", largest))
    with pytest.raises(Refusal, match=r"25\.1 MB, over the limit of 25 MB"):
        attach_all(Act(market.pjm, market.now, market.now), [pdf(), SimpleUploadedFile("large.pdf", largest + b" ")])
    assert not Document.objects.exists()
