import os
import secrets
import subprocess
import sys

import pytest
from django.conf import settings
from django.core.management import call_command

from fcp.embedded import folder
from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir
from fcp.operations import deployment
from tests.faults.servers import fcp, free_port

HTTPS = {"FCP_SITE_URL": "https://fcp.example.com"}


@pytest.fixture
def check(monkeypatch, tmp_path):
    def run(listening_on="127.0.0.1", **environment):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        deployment.refuse_unsafe(DataDir(tmp_path), listening_on)

    return run


def test_an_https_site_passes_the_whole_deployment_check_with_the_key_that_serve_makes(tmp_path):
    with folder.claimed(DataDir(tmp_path), "market"):
        command = [sys.executable, settings.ASSETS / "manage.py", "check", "--deploy", "--fail-level=DEBUG"]
        environment = os.environ | HTTPS | {"FCP_DATA_DIR": str(tmp_path)}
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("System check identified no issues (0 silenced).\n", "")


def test_plain_http_on_loopback_passes_all_but_the_checks_that_need_https(capsys):
    call_command("check", deploy=True, fail_level="DEBUG")
    assert capsys.readouterr().out == "System check identified no issues (4 silenced).\n"


@pytest.mark.parametrize(
    ("environment", "cause"),
    [
        ({"listening_on": "0.0.0.0"}, "FCP_SITE_URL must be the https"),
        ({"FCP_SITE_URL": "http://fcp.example.com"}, "FCP_SITE_URL must be the https"),
        ({"FCP_SITE_URL": "https://fcp.example.com/market"}, "FCP_SITE_URL must be a host"),
        (HTTPS | {"FCP_SECRET_KEY": "zzsecretzz"}, "FCP_SECRET_KEY must be"),
        (HTTPS | {"FCP_SECRET_KEY": "zzsecretzz" * 6}, "FCP_SECRET_KEY must be"),
        (HTTPS | {"EMAIL_URL": "smtp://fcp:zzsecretzz@mail.example.com"}, "EMAIL_URL would send"),
        ({"FCP_TRUSTED_PROXIES": "127.0.0.1, ::/0"}, "would let anyone forge"),
        ({"FCP_TRUSTED_PROXIES": "proxy"}, "must list addresses"),
        ({"FCP_STORAGE_OPTIONS": "key=zzsecretzz"}, "must be a JSON object"),
        ({"FCP_STORAGE_OPTIONS": '{"location": "uploads"}'}, "full path"),
        ({"FCP_LOG_LEVEL": "debug"}, "FCP_LOG_LEVEL must be"),
    ],
)
def test_an_unsafe_setting_is_named_and_no_secret_is_shown(check, environment, cause):
    with pytest.raises(CannotRun, match=cause) as refusal:
        check(**environment)
    assert "zzsecretzz" not in str(refusal.value)


def test_a_weak_key_file_is_refused_only_where_others_can_reach_the_site(check, tmp_path):
    DataDir(tmp_path).secret_file.write_text("short")
    check("::1", FCP_SITE_URL="http://localhost:8000")
    with pytest.raises(CannotRun, match="The key in"):
        check(**HTTPS)
    check("0.0.0.0", FCP_SECRET_KEY=secrets.token_urlsafe(50), EMAIL_URL="smtp+tls://fcp:word@mail.example.com")


def test_serve_refuses_before_it_makes_anything(tmp_path):
    result = fcp("serve", "--data-dir", tmp_path / "data", "--port", free_port(), FCP_SITE_URL="http://fcp.example.com")
    assert (result.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "its settings are not safe" in result.stderr
