import hashlib
import io
import json
import re
import subprocess
import sys
from datetime import date
from pathlib import Path
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest
from django.urls import reverse

from fcp.audit.sealing import seal_ended_days
from fcp.audit.seals import Seal, Unproved
from reviews.policies import drafting
from reviews.proof import layout
from reviews.proof.checking import check_pack
from reviews.transfers.actions import record_transfer
from tests.pages import body

YEAR = {"first_day": "2026-01-01", "last_day": "2026-12-31"}


def unpacked(response):
    with ZipFile(io.BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def markers(files):
    return set(re.findall(r"zz([a-z]{5,})", "".join(content.decode("latin-1") for content in files.values())))


def zipped(path, files, method=ZIP_DEFLATED):
    with ZipFile(path, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return str(path)


def with_fresh_manifest(files):
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items() if name != layout.MANIFEST}
    return files | {layout.MANIFEST: json.dumps(json.loads(files[layout.MANIFEST]) | {"files": hashes})}


def test_a_pack_holds_what_its_reader_may_see_and_no_more(market, policy, visit, tmp_path):
    alder, unit = market.seller(), policy.units().get()
    pending = market.submit(unit, title="zzpending", reason="conformance", cause="A rule changed.")
    drafting.start_revision(alder, market.now, pending)
    market.edit(pending, summary="zzunsent")
    market.submit(market.unit(seller="Birch"), title="zzbirch")
    shared = {"filed", "attached", "pjmall", "rebutted"}
    for user, own, kept in (
        (alder, {"sellerown"}, {"undisclosed"}),
        (market.mmu, {"mmuown", "mmureviewers"}, set()),
        (market.compliance, {"mmureviewers"}, set()),
    ):
        client = visit(user)
        of_policy = unpacked(client.get(reverse("policy_pack", args=[policy.pk])))
        of_unit = unpacked(client.get(reverse("unit_pack", args=[unit.pk]), YEAR))
        assert markers(of_policy) == shared | own
        assert markers(of_unit) == shared | own | kept | {"pending", "reviewed", "disclosed"}
        for files in (of_policy, of_unit):
            assert "is sound" in check_pack(zipped(tmp_path / "pack.zip", files))[0]
            assert set(re.findall(r'href="(.*?)"', files[layout.INDEX].decode())) <= set(files)
            assert not [name for name in files if name.endswith(".html") and b"<script" in files[name]]
            assert {letter.frozen.encode() for letter in policy.letters.all()} < set(files.values())
            assert b"PJM approved revision 2" in files["notices-1.html"]
    earlier = unpacked(client.get(reverse("unit_pack", args=[unit.pk]), YEAR | {"last_day": "2026-03-05"}))
    assert markers(earlier) == shared | own


def test_each_owner_gets_its_own_time_only(market, visit):
    unit, birch = market.unit(), market.seller("Birch")
    market.approved(unit, title="zzalder")
    record_transfer(market.pjm, market.now, [unit], buyer=birch.organisation, day=date(2026, 4, 1))
    market.sweep("2026-04-02")
    market.review_fuel(unit, by=birch, checked="zzbirch")
    url = reverse("unit_pack", args=[unit.pk])
    for user, seen in ((market.seller(), {"alder"}), (birch, {"birch"}), (market.mmu, {"alder", "birch"})):
        assert markers(unpacked(visit(user).get(url, YEAR))) == seen
    assert "did not own this unit" in body(visit(birch).get(url, YEAR | {"last_day": "2026-03-31"}))
    assert "cannot be before the first" in body(visit(birch).get(url, YEAR | {"last_day": "2025-03-31"}))


def test_a_pack_is_checked_without_django(market, policy, visit, tmp_path):
    seal = seal_ended_days(market.at("2026-03-11").now)[-1].seal
    client, url = visit(market.compliance), reverse("policy_pack", args=[policy.pk])
    files, path = unpacked(client.get(url)), tmp_path / "pack.zip"
    (tmp_path / "seal.txt").write_text(seal.text)
    program = "import sys; sys.modules['django'] = None; from fcp.cli import main; sys.exit(main())"
    arguments = ["audit", "verify", "--pack", zipped(path, files), "--seal", tmp_path / "seal.txt"]
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True, check=True)
    assert "2 revisions checked.\nIt agrees with the seal of 2026-03-10." in done.stdout
    for other, fault in ((Seal(seal.day, seal.entries, "0" * 64), "not match"), (Seal(seal.day, 999, ""), "no trace")):
        with pytest.raises(Unproved, match=fault):
            check_pack(str(path), [other])

    def without(name):
        return {kept: content for kept, content in files.items() if kept != name}

    attached, rebutting = policy.revision.documents.get(), policy.rebuttals.get().documents.get()
    revision, log = f"{policy.number}/revision-1.json", files[layout.LOG]
    for forged, fault in (
        (files | {layout.INDEX: b"x"}, "index.html does not match"),
        (files | {"extra.pdf": b"x"}, "extra.pdf is not in the manifest"),
        (without(revision), "revision-1.json' is missing"),
        (files | {layout.MANIFEST: b"[" * 100_000}, "not laid out"),
    ):
        with pytest.raises(Unproved, match=fault):
            check_pack(zipped(path, forged))
    for forged, fault in (
        (files | {layout.LOG: log.replace(b"PJM approved", b"PJM rejected")}, r"Entry \d+ was changed"),
        (files | {layout.LOG: b"".join(reversed(log.splitlines(True)))}, "does not follow"),
        (files | {revision: files[revision].replace(b"zzfiled", b"other")}, "revision-1.json, or a file"),
        (files | {f"files/{attached.pk}-CON-prix-e.pdf": b"x"}, "revision-1.json, or a file"),
        (without(layout.file_path(rebutting.pk, rebutting.name)), "A file that entry"),
        (
            without(next(name for name in files if name.startswith("letters/") and name.endswith(".json"))),
            "A file that",
        ),
        (without(revision), r"revision that entry \d+ records is missing"),
        (files | {revision.replace("-1.", "-3."): files[revision]}, "was planted"),
    ):
        with pytest.raises(Unproved, match=fault):
            check_pack(zipped(path, with_fresh_manifest(forged)))

    Path(attached.file.path).write_bytes(b"x")
    assert "has changed on the server" in body(client.get(url, follow=True))


def test_a_hostile_zip_is_refused(tmp_path):
    path = tmp_path / "pack.zip"
    for files, fault in (
        ({"../outside": ""}, "unsafe name"),
        ({"a": "", "A": ""}, "twice"),
        ({layout.LOG: bytes(48 * 2**20)}, "times its size"),
        ({str(number): "" for number in range(layout.MOST_FILES + 1)}, "It is too large"),
        ({f"{number}{'x' * 60_000}": "" for number in range(150)}, "directory is too large"),
        ({"a": ""}, "no manifest.json"),
    ):
        with pytest.raises(Unproved, match=fault):
            check_pack(zipped(path, files))
    with pytest.raises(Unproved, match="compressed in a way"):
        check_pack(zipped(path, {"a": ""}, ZIP_BZIP2))
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(Unproved, match="not a ZIP file"):
        check_pack(str(path))
