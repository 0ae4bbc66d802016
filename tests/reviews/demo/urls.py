from django.urls import include, path

from fcp.urls import urlpatterns as site

urlpatterns = [*site, path("demo/", include("reviews.demo.urls"))]
