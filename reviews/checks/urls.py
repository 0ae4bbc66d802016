from django.urls import path

from reviews.checks import results, views

urlpatterns = [
    path("", views.TypeOffer.as_view(), name="offer_check"),
    path("file/", views.UploadOffers.as_view(), name="offer_check_file"),
    path("template.csv", views.Template.as_view(), name="offer_check_template"),
    path("past/", results.Checks.as_view(), name="offer_checks"),
    path("<int:pk>/", results.Results.as_view(), name="offer_check_results"),
    path("<int:pk>/findings/", views.RecordFindings.as_view(), name="offer_check_findings"),
]
