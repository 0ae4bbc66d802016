"""Django settings. Whatever differs between installations comes from the environment: see docs/running.md."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

import django_stubs_ext
import environ

from fcp.embedded import collector
from fcp.embedded.layout import DataDir
from fcp.operations import deployment, logs
from fcp.security.amounts import whole_number
from fcp.security.providers import read_providers

collector.relax()
django_stubs_ext.monkeypatch()
env = environ.Env()

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout keeps them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent

DEMO = env.bool("FCP_DEMO", default=False)
DATA_DIR = DataDir.from_env()
SITE_URL = env.str("FCP_SITE_URL", default="http://127.0.0.1:8000").rstrip("/")
SECRET_KEY = env.str("FCP_SECRET_KEY", default="") or DATA_DIR.secret_key()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", urlsplit(SITE_URL).hostname or "localhost"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_FAILURE_VIEW = "fcp.pages.rescue.csrf_failure"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https:")

TRUSTED_PROXIES = deployment.trusted_proxies()
if SITE_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")  # BehindProxy takes it from anyone else
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
elif deployment.is_loopback(urlsplit(SITE_URL).hostname):
    SILENCED_SYSTEM_CHECKS = deployment.HTTPS_CHECKS

INSTALLED_APPS = [
    "fcp",
    "units",
    "reviews",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "django_filters",
    "django_tables2",
    "ninja",  # so that the API reference is served from here, not from a CDN
    "pgtrigger",
]

MIDDLEWARE = [
    "fcp.security.headers.ContentSecurityPolicy",
    "fcp.operations.proxy.BehindProxy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fcp.pages.middleware.RequestLimits",
    "fcp.operations.health.HealthFirst",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "fcp.security.sessions.SessionTimeout",
    "fcp.pages.middleware.SignInRequired",
    "fcp.accounts.middleware.ChosenCompany",
    "fcp.security.middleware.SecondFactorRequired",
    "fcp.security.middleware.AnswerTooFast",
    "fcp.audit.access.LogDownloads",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]

ROOT_URLCONF = "fcp.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "fcp.pages.context.site",
            ],
            "builtins": ["django.templatetags.static", "fcp.pages.filters"],
        },
    }
]
FORM_RENDERER = "fcp.pages.forms.Renderer"
DJANGO_TABLES2_TEMPLATE = "pages/table.html"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

DATABASES = {"default": env.db_url("DATABASE_URL") if env.str("DATABASE_URL", default="") else DATA_DIR.database()}
DATABASES["default"]["HOST"] = unquote(DATABASES["default"]["HOST"])  # libpq lets a URL give a socket folder so
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
DATABASES["default"].setdefault("OPTIONS", {})["prepare_threshold"] = 1  # for fcp.sql; Django's cursors never prepare
DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DATABASES["default"]["OPTIONS"].setdefault("application_name", "fcp")  # by which a restore knows that others run
DATABASES["default"]["OPTIONS"] = deployment.DATABASE_OPTIONS | DATABASES["default"]["OPTIONS"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

STORAGES = {
    "default": deployment.storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MEDIA_ROOT = DATA_DIR.uploads
FILE_UPLOAD_PERMISSIONS = 0o600
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # one monthly review of a fleet of thousands

TIME_ZONE = "America/New_York"
USE_TZ = True
USE_I18N = False
FORMAT_MODULE_PATH = "fcp.formats"

AUTH_USER_MODEL = "fcp.User"
AUTHENTICATION_BACKENDS = ["fcp.accounts.backends.Backend"]
SESSION_ENGINE = "fcp.accounts.backends"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600  # invitations use the same links
ACCOUNT_ADAPTER = "fcp.accounts.adapter.Adapter"
ACCOUNT_FORMS = {
    "login": "fcp.accounts.forms.SignInForm",
    "change_password": "fcp.accounts.forms.ChangePasswordForm",
    "reset_password": "fcp.accounts.forms.AskForLinkForm",
    "reset_password_from_key": "fcp.accounts.forms.ChoosePasswordForm",
}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "fcp.accounts.reset_tokens.ResetTokens"
ACCOUNT_RATE_LIMITS = False  # fcp.security.rates keeps them
API_CALLS_A_MINUTE = whole_number("FCP_API_CALLS_A_MINUTE", 6000)
SESSION_IDLE_SECONDS = 60 * whole_number("FCP_SESSION_IDLE_MINUTES", 60)
SESSION_COOKIE_AGE = 3600 * whole_number("FCP_SESSION_HOURS", 12)

MFA_ADAPTER = "fcp.security.sealing.Adapter"
MFA_TOTP_ISSUER = "Fuel Cost Policy"
MFA_TOTP_TOLERANCE = 1  # allauth's default refuses a code that changed while it was being typed
TWO_FACTOR_KEY = env.str("FCP_TWO_FACTOR_KEY", default="")
SSO_PROVIDERS = {} if DEMO else read_providers(env.ENVIRON)
SOCIALACCOUNT_ADAPTER = "fcp.security.oidc.Adapter"
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [each.as_allauth_app() for each in SSO_PROVIDERS.values()]}}

MAIL_SERVER = bool(env.str("EMAIL_URL", default=""))
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR.mail
if MAIL_SERVER:
    globals().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("FCP_FROM_EMAIL", default="fuel-cost-policy@localhost")

LOGGING = logs.config(deployment.log_level())
