from django.urls import path

from fcp.imports import views

urlpatterns = [
    path("", views.Imports.as_view(), name="imports"),
    path("<int:pk>/", views.Preview.as_view(), name="import"),
    path("<int:pk>/columns/", views.Columns.as_view(), name="import_columns"),
    path("<slug:kind>/", views.Upload.as_view(), name="import_upload"),
    path("<slug:kind>/template/", views.Template.as_view(), name="import_template"),
]
