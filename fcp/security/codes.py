"""Checking a code from an authenticator app, or a recovery code. Each works once."""

from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal import auth as totp
from allauth.mfa.utils import decrypt
from django.db import transaction
from django.utils.crypto import constant_time_compare

from fcp.accounts.models import User
from fcp.security import rates

LAST_STEP = "last_step"


def step_of(secret: str, code: str) -> int | None:
    """The latest 30-second step near now that gives this code."""
    typed, steps = "".join(code.split()), totp.yield_hotp_counters_from_time()
    codes = {step: totp.format_hotp_value(totp.hotp_value(secret, step)) for step in steps}
    return max((step for step in codes if constant_time_compare(codes[step], typed)), default=None)


def use_code(user: User, code: str) -> bool:
    return rates.guess(lambda: _use(user, code), *((limit, user.pk) for limit in rates.WRONG_CODES))


def recovery_codes_left(user: User) -> int:
    stored = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    return len(RecoveryCodes(stored).get_unused_codes()) if stored else 0


@transaction.atomic
def _use(user: User, code: str) -> bool:
    """allauth remembers a used code in the cache, which can be flushed. The last step is kept on the row instead."""
    for factor in Authenticator.objects.filter(user=user).order_by("pk").select_for_update():
        if factor.type == Authenticator.Type.RECOVERY_CODES:
            if RecoveryCodes(factor).validate_code(code):
                return True
        elif (step := step_of(decrypt(factor.data["secret"]), code)) and step > factor.data[LAST_STEP]:
            factor.data[LAST_STEP] = step
            factor.save(update_fields=["data"])
            return True
    return False
