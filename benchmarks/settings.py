"""The real settings on a data folder of their own, and the sign-in backend that the floors use."""

from tests.settings import *  # noqa: F403

AUTHENTICATION_BACKENDS = [*AUTHENTICATION_BACKENDS, "django.contrib.auth.backends.ModelBackend"]  # noqa: F405
