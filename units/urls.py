from django.urls import include, path

from units.maintenance import views as maintenance
from units.prices import batch_views, importing, own_views
from units.prices import views as prices
from units.registry import curve_page
from units.registry import views as registry

urlpatterns = [
    path("units/add/", registry.AddUnit.as_view(), name="unit_add"),
    path("units/<int:pk>/edit/", registry.ChangeUnit.as_view(), name="unit_change"),
    path("units/<int:pk>/curve/", curve_page.FitCurve.as_view(), name="unit_curve"),
    path("units/<int:pk>/pricing-points/", registry.AssignPoints.as_view(), name="unit_points"),
    path("units/<int:pk>/history/", registry.UnitHistory.as_view(), name="unit_history"),
    path("escalation-index/", maintenance.Index.as_view(), name="escalation_index"),
    path("maintenance-history.csv", maintenance.HistoryTemplate.as_view(), name="maintenance_template"),
    path("prices/", prices.SeriesList.as_view(), name="prices"),
    path("prices/add/", prices.AddSeries.as_view(), name="series_add"),
    path("prices/<int:pk>/", own_views.AnySeries.as_view(), name="series"),
    path("prices/<int:pk>/enter/", prices.EnterPrice.as_view(), name="price_enter"),
    path("prices/<int:pk>/quotes/enter/", own_views.EnterQuote.as_view(), name="quote_enter"),
    path("prices/<int:pk>/quotes/<int:quote>/evidence/", own_views.Evidence.as_view(), name="quote_evidence"),
    path("prices/<int:pk>/deliveries/enter/", own_views.EnterDelivery.as_view(), name="delivery_enter"),
    path("prices/<int:pk>/deliveries/<int:delivery>/", own_views.CorrectDelivery.as_view(), name="delivery_correct"),
    path(
        "prices/<int:pk>/deliveries/<int:delivery>/strike/",
        own_views.StrikeOutDelivery.as_view(),
        name="delivery_strike",
    ),
    path("prices/<int:pk>/import/", batch_views.UploadBatch.as_view(), name="batch_upload"),
    path("prices/<int:pk>/import/<int:upload>/", batch_views.PreviewBatch.as_view(), name="batch_preview"),
    path("prices/import/", importing.Upload.as_view(), name="prices_upload"),
    path("prices/import/<int:pk>/", importing.Preview.as_view(), name="prices_preview"),
    path("worksheets/", include("units.worksheets.urls")),
]
