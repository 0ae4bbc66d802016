"""allauth's OpenID Connect client, with the checks that it leaves out."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import jwt
from allauth.account.utils import get_next_redirect_url, perform_login
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount import app_settings
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.internal import jwtkit
from allauth.socialaccount.providers import registry
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from requests import RequestException

from fcp import clock
from fcp.refusal import Refusal
from fcp.security.actions import admit_from_provider
from fcp.security.providers import Provider, is_protected

logger = logging.getLogger(__name__)
CLOCK_SKEW_SECONDS = 60
ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"]
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
# allauth lets all of these through when a provider's answer is not what it expects.
BAD_ANSWERS = (OAuth2Error, RequestException, jwt.PyJWTError, LookupError, TypeError, ValueError, AttributeError)


def begin(request: HttpRequest, provider: Provider) -> HttpResponse:
    flow, nonce = Client(request, provider.key).get_provider(), {"nonce": secrets.token_urlsafe(24)}
    with _refusing(provider):
        return flow.redirect(request, "login", get_next_redirect_url(request), nonce, auth_params=dict(nonce))


def finish(request: HttpRequest, provider: Provider) -> HttpResponse:
    with _refusing(provider):
        return OAuth2CallbackView.adapter_view(Client(request, provider.key))(request)


class Client(OpenIDConnectOAuth2Adapter):
    @property
    def openid_config(self) -> dict[str, Any]:
        """allauth believes whichever issuer the provider's own document names."""
        config = super().openid_config
        if config["issuer"].rstrip("/") != settings.SSO_PROVIDERS[self.provider_id].issuer.rstrip("/"):
            raise OAuth2Error("The provider names another issuer")
        if not all(is_protected(config[name]) for name in ENDPOINTS if name in config):
            raise OAuth2Error("The provider names an endpoint without TLS")
        return config

    def get_callback_url(self, request: HttpRequest, app: Any) -> str:
        return settings.SITE_URL + reverse("sso_callback", args=[self.provider_id])

    def complete_login(self, request: HttpRequest, app: Any, token: Any, **kwargs: Any) -> Any:
        """allauth would do without an ID token, skip its signature, and take user info for any subject."""
        signed, config = kwargs["response"]["id_token"], self.openid_config
        _, key = jwtkit.fetch_key(signed, config["jwks_uri"], jwtkit.lookup_kid_jwk)
        claims = jwt.decode(
            signed,
            key,
            ALGORITHMS,
            {"require": ["exp", "iat", "sub", "nonce"]},
            audience=app.client_id,
            issuer=config["issuer"],
            leeway=CLOCK_SKEW_SECONDS,
        )
        if claims.get("azp", app.client_id) != app.client_id:
            raise OAuth2Error("The token was issued to another client")
        person = claims
        if "email_verified" not in claims and "userinfo_endpoint" in config:
            person = self._fetch_user_info(token.token)
        if person["sub"] != claims["sub"] or len(claims["sub"]) > app_settings.UID_MAX_LENGTH:
            raise OAuth2Error("The subject is not usable")
        kept = {name: person.get(name) for name in ("sub", "email", "email_verified")} | {"nonce": claims["nonce"]}
        login = self.get_provider().sociallogin_from_response(request, {"id_token": kept})
        login.claims = kept
        return login


class Flow(OpenIDConnectProvider):
    oauth2_adapter_class = Client


registry.register(Flow)


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> NoReturn:
        """Never returns, so allauth's sign-up and connect flows cannot be reached."""
        provider, claims = settings.SSO_PROVIDERS[sociallogin.account.provider], sociallogin.claims
        if claims["nonce"] != sociallogin.state["data"]["nonce"]:
            raise OAuth2Error("The token answers another request")
        if not claims["email"] or claims["email_verified"] not in (True, "true"):
            raise Refusal(f"{provider.name} has not verified your e-mail address, so it cannot sign you in.")
        email = claims["email"]
        # Lowering some letters outside ASCII would turn one address into another.
        email = email.lower() if email.isascii() else email
        user = admit_from_provider(clock.now(), provider, email=email, subject=claims["sub"])
        if request.user.is_authenticated:
            logout(request)
        # This goes through allauth's stages, and so asks for the second factor.
        raise ImmediateHttpResponse(perform_login(request, user, redirect_url=sociallogin.state.get("next")))

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, error: str = "", exception: Exception | None = None, **more: Any
    ) -> NoReturn:
        if exception:
            raise OAuth2Error from exception
        raise Refusal("The sign-in was cancelled, took too long or began in another browser. Try again.")


@contextmanager
def _refusing(provider: Provider) -> Iterator[None]:
    try:
        yield
    except BAD_ANSWERS as problem:
        # Only the kind: the text may quote a token.
        logger.warning("Sign-in with %s failed: %s", provider.key, type(problem.__cause__ or problem).__name__)
        trouble = f"{provider.name} could not be reached, or its answer could not be trusted."
        raise Refusal(f"{trouble} Try again, or use your password.") from problem
