from django.urls import path

from reviews.filings import acting, views

urlpatterns = [
    path("worksheets/<int:pk>/file/", acting.Submit.as_view(), name="worksheet_submit"),
    path("filings/", views.Filings.as_view(), name="filings"),
    path("filings/<int:pk>/", views.FilingPage.as_view(), name="filing"),
    path("filings/<int:pk>/worksheet.<slug:suffix>", views.FrozenDownload.as_view(), name="filing_download"),
    path("filings/<int:pk>/reopen/", acting.Reopen.as_view(), name="filing_reopen"),
    path("filings/<int:pk>/approve/", acting.Approve.as_view(), name="filing_approve"),
]
