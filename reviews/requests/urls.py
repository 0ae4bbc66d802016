from django.urls import path

from reviews.requests import views
from reviews.requests.listing import Requests

urlpatterns = [
    path("requests/", Requests.as_view(), name="requests"),
    path("requests/notice/", views.GiveNotice.as_view(), name="advance_notice"),
    path("requests/<int:pk>/", views.RequestPage.as_view(), name="update_request"),
    path("requests/<int:pk>/start/", views.StartFiling.as_view(), name="update_request_start"),
    path("requests/<int:pk>/call-off/", views.CallOff.as_view(), name="update_request_call_off"),
    path("policies/<int:pk>/request-update/", views.RequestUpdate.as_view(), name="policy_request_update"),
    path("units/<int:pk>/request-filing/", views.RequestFiling.as_view(), name="unit_request_filing"),
]
