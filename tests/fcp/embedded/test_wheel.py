import re
import subprocess
import sys
import zipfile
from pathlib import Path

import psutil
from django.conf import settings

from fcp.embedded.environment import OUTSIDE_SERVERS
from tests.faults.servers import fcp
from tests.fcp.embedded.test_launcher import query


def unpack_wheel(folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    subprocess.run(build, cwd=settings.ASSETS, check=True)
    (wheel,) = folder.glob("fuel_cost_policy-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site-packages")
    return folder / "site-packages"


def test_the_demo_runs_from_a_wheel_on_loopback_with_no_outside_server(launch, tmp_path):
    installed = unpack_wheel(tmp_path)
    outside = dict.fromkeys(OUTSIDE_SERVERS, "meant for the real market")
    demo = launch("demo", cwd=tmp_path, PYTHONPATH=str(installed), **outside)

    assert Path(demo.child("granian").cwd()) == installed.resolve()
    assert set(OUTSIDE_SERVERS).isdisjoint(demo.child("worker").environ())
    listening = {each.laddr.ip for process in demo.survivors() for each in sockets(process) if each.status == "LISTEN"}
    assert listening == {"127.0.0.1"}

    status, page = demo.get("/accounts/login/")
    assert status == 200
    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', page)
    assert any(asset.endswith(".css") for asset in assets)
    assert {demo.get(asset)[0] for asset in assets} == {200}

    printed = set(re.findall(r"\w+@example\.com", demo.output))
    assert printed == {f"{name}@example.com" for name in ("alder", "birch", "agent", "mmu", "pjm", "compliance")}
    assert printed <= {email for (email,) in query(demo.data, "SELECT email FROM fcp_user")}
    demo.until(lambda: demo.get("/health/")[0] == 200)
    assert "The log is sound" in fcp("audit", "verify", "--data-dir", demo.data.root).stdout


def sockets(process):
    """TCP sockets, but not PostgreSQL's: root may be unable to see those of `nobody`."""
    try:
        return process.net_connections("tcp")
    except (psutil.AccessDenied, psutil.NoSuchProcess):
        return []
