from django.conf import settings
from django.urls import include, path, register_converter

from fcp.api import views as tokens
from fcp.audit.seal_views import SealDownload, Seals
from fcp.audit.views import Log
from fcp.calendar import views as calendar
from fcp.notices import views as notices
from fcp.operations.health import health
from fcp.operations.unsent_mail import UnsentMail
from fcp.pages.converters import DayConverter

register_converter(DayConverter, "day")
handler400 = "fcp.pages.middleware.bad_request"
handler500 = "fcp.pages.middleware.server_error"

urlpatterns = [
    path("", include("fcp.accounts.urls")),
    path("", include("fcp.security.urls")),
    path("api/v1/", include("fcp.api.urls")),
    path("account/tokens/", tokens.Tokens.as_view(), name="tokens"),
    path("account/tokens/<int:pk>/revoke/", tokens.RevokeToken.as_view(), name="token_revoke"),
    path("health/", health, name="health"),
    path("mail/", UnsentMail.as_view(), name="unsent_mail"),
    path("inbox/", notices.Inbox.as_view(), name="inbox"),
    path("inbox/<int:pk>/", notices.OpenNotice.as_view(), name="notice"),
    path("log/", Log.as_view(), name="log"),
    path("log/seals/", Seals.as_view(), name="seals"),
    path("log/seals/<day:day>.txt", SealDownload.as_view(), name="seal"),
    path("import/", include("fcp.imports.urls")),
    path("holidays/", calendar.Holidays.as_view(), name="holidays"),
    path("holidays/add/", calendar.AddHoliday.as_view(), name="holiday_add"),
    path("holidays/<day:day>/remove/", calendar.RemoveHoliday.as_view(), name="holiday_remove"),
    path("", include("units.urls")),
    path("", include("reviews.urls")),
]
if settings.DEMO:
    urlpatterns.append(path("demo/", include("reviews.demo.urls")))
