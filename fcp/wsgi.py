"""The web application."""

import os

from django.core.wsgi import get_wsgi_application

from fcp.operations import logs, orphans

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fcp.settings")

logs.speak_for("web")
orphans.end_with_parent()
application = get_wsgi_application()
