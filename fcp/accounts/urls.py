from allauth.account import views as allauth
from django.urls import path, re_path

from fcp.accounts import profile, views
from fcp.security.rates import paced

# Only these of allauth's pages exist: nobody signs up, and the administrator keeps the addresses.
urlpatterns = [
    path("accounts/login/", paced(allauth.login), name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/inactive/", allauth.account_inactive, name="account_inactive"),
    path("accounts/password/change/", profile.change_password, name="account_change_password"),
    path("accounts/password/reset/", paced(allauth.password_reset), name="account_reset_password"),
    path("accounts/password/reset/done/", allauth.password_reset_done, name="account_reset_password_done"),
    re_path(
        r"^accounts/password/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        paced(allauth.password_reset_from_key),
        name="account_reset_password_from_key",
    ),
    path("accounts/password/set/", allauth.password_reset_from_key_done, name="account_reset_password_from_key_done"),
    path("setup/<str:token>/", views.setup, name="setup"),
    path("organisations/", views.Organisations.as_view(), name="organisations"),
    path("organisations/add/", views.AddSeller.as_view(), name="organisation_add"),
    path("organisations/<int:pk>/", views.OrganisationPage.as_view(), name="organisation"),
    path("organisations/<int:pk>/rename/", views.Rename.as_view(), name="organisation_rename"),
    path("organisations/<int:pk>/invite/", views.Invite.as_view(), name="organisation_invite"),
    path("organisations/<int:pk>/agents/add/", views.AddAgent.as_view(), name="agent_add"),
    path("organisations/<int:pk>/agents/remove/", views.RemoveAgent.as_view(), name="agent_remove"),
    path("account/", profile.Profile.as_view(), name="profile"),
    path("account/companies/<int:pk>/", profile.SwitchCompany.as_view(), name="company_switch"),
    path("account/invitations/<int:pk>/", profile.AnswerInvitation.as_view(), name="agent_answer"),
    path("users/<int:pk>/", views.ChangeUser.as_view(), name="user_change"),
    path("users/<int:pk>/link/", views.PasswordLink.as_view(), name="user_link"),
]
