"""How allauth stores authenticator secrets. Their key is not the secret key, which a backup leaves behind."""

import base64
import hashlib

from allauth.mfa.adapter import DefaultMFAAdapter
from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings

from fcp.refusal import Refusal

SEALED = "sealed:"


class Adapter(DefaultMFAAdapter):
    def encrypt(self, text: str) -> str:
        return SEALED + _cipher().encrypt(text.encode()).decode() if settings.TWO_FACTOR_KEY else text

    def decrypt(self, encrypted_text: str) -> str:
        if not encrypted_text.startswith(SEALED):
            return encrypted_text
        try:
            return _cipher().decrypt(encrypted_text.removeprefix(SEALED)).decode()
        except InvalidToken:
            raise Refusal("Codes cannot be checked: FCP_TWO_FACTOR_KEY has changed. Tell the operator.") from None


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(hashlib.sha256(settings.TWO_FACTOR_KEY.encode()).digest()))
