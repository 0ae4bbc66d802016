"""The web application."""

import os

from django.core.wsgi import get_wsgi_application

from fcp.operations import logs

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fcp.settings")

logs.speak_for("web")
application = get_wsgi_application()
