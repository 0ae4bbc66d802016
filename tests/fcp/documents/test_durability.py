import errno
import os
from pathlib import Path

import pytest

from fcp.acts import Act
from fcp.documents.storing import store
from fcp.refusal import Refusal
from tests.market import pdf


def test_an_upload_is_on_the_disk_before_its_record_is_made(market, monkeypatch, settings, tmp_path):
    settings.MEDIA_ROOT, synced = tmp_path, []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    file = Path(store(Act(market.pjm, market.now, market.now), pdf()).file.path)
    assert synced == [part.stat().st_ino for part in (file, file.parent, tmp_path)]


def test_a_full_disk_leaves_no_part_of_a_file(market, monkeypatch, settings, tmp_path):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Refusal, match="could not be stored"):
        store(Act(market.pjm, market.now, market.now), pdf())
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
