"""The real settings, on a data folder of this test process's own and with no outside server."""

import atexit
import os
import shutil
import tempfile

from fcp.embedded.environment import OUTSIDE_SERVERS

for name in list(os.environ):
    if name in OUTSIDE_SERVERS or (name.startswith("FCP_") and name != "FCP_REAL_DATA"):
        del os.environ[name]
os.environ["FCP_DATA_DIR"] = tempfile.mkdtemp(prefix="fcp-test-")
atexit.register(shutil.rmtree, os.environ["FCP_DATA_DIR"], ignore_errors=True)

from fcp.settings import *  # noqa: E402, F403

SESSION_IDLE_SECONDS = SESSION_COOKIE_AGE = 14 * 24 * 3600  # stories move the clock by days under open sessions
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
