from importlib import import_module

from django.apps import AppConfig


class FcpConfig(AppConfig):
    name = "fcp"

    def ready(self) -> None:
        import_module("fcp.audit.access")  # which listens for sign-ins
        import_module("fcp.security.sessions")
        import_module("fcp.security.links")
