from django.urls import path

from reviews.bulk import views

urlpatterns = [
    path("policies/move-dates/", views.MoveExpirations.as_view(), name="bulk_expiration"),
    path("policies/extend/", views.ExtendConfirmed.as_view(), name="bulk_extend"),
    path("units/assign-points/", views.AssignPoints.as_view(), name="bulk_points"),
]
