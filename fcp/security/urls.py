from django.urls import path

from fcp.security import entrance, views

urlpatterns = [
    path("accounts/code/", entrance.ask_for_code, name="mfa_authenticate"),  # the name that allauth redirects to
    path("accounts/sso/<slug:key>/", entrance.single_sign_on, {"step": "begin"}, name="sso"),
    path("accounts/sso/<slug:key>/callback/", entrance.single_sign_on, {"step": "finish"}, name="sso_callback"),
    path("account/two-factor/", views.TwoFactor.as_view(), name="two_factor"),
    path("organisations/<int:pk>/two-factor/", views.Requirement.as_view(), name="organisation_two_factor"),
    path("users/<int:pk>/two-factor/", views.ResetFactor.as_view(), name="user_two_factor"),
]
