from django.http import HttpResponse
from django.urls import path

urlpatterns = [path(f"{n}/<int:pk>/", HttpResponse, name=n) for n in ("unit", "series", "policy")] + [
    path(f"{n}/", HttpResponse, name=n)
    for n in ["home", "findings", "policies", "units", "fuel_review", "fuel_reviews"]
]
