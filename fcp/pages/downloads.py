import mimetypes

from django.http import HttpResponse
from django.utils.http import content_disposition_header

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def attachment(name: str, content: bytes) -> HttpResponse:
    kind = XLSX if name.endswith(".xlsx") else mimetypes.guess_type(name)[0]
    return HttpResponse(content, kind, headers={"Content-Disposition": content_disposition_header(True, name)})
