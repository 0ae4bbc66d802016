from django.urls import path

from units.prices import importing
from units.prices import views as prices
from units.registry import views as registry

urlpatterns = [
    path("units/add/", registry.AddUnit.as_view(), name="unit_add"),
    path("units/<int:pk>/edit/", registry.ChangeUnit.as_view(), name="unit_change"),
    path("units/<int:pk>/pricing-points/", registry.AssignPoints.as_view(), name="unit_points"),
    path("units/<int:pk>/history/", registry.UnitHistory.as_view(), name="unit_history"),
    path("prices/", prices.SeriesList.as_view(), name="prices"),
    path("prices/add/", prices.AddSeries.as_view(), name="series_add"),
    path("prices/<int:pk>/", prices.SeriesPage.as_view(), name="series"),
    path("prices/<int:pk>/enter/", prices.EnterPrice.as_view(), name="price_enter"),
    path("prices/import/", importing.Upload.as_view(), name="prices_upload"),
    path("prices/import/<int:pk>/", importing.Preview.as_view(), name="prices_preview"),
]
