"""A small OpenID Connect provider on loopback. It checks the client's secret and PKCE, and signs real ID tokens."""

import base64
import hashlib
import json
import secrets
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT_ID, CLIENT_SECRET = "fcp", "made-up secret"


def new_key():
    return rsa.generate_private_key(65537, 2048)


class Provider(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url, self.key, self.grants = f"http://127.0.0.1:{self.server_port}", new_key(), {}
        self.expect()

    def expect(self, *, signer=None, discovery=None, userinfo=None, **claims):
        """Who signs in next. A claim of None is left out."""
        self.signer, self.discovery, self.userinfo, self.claims = signer or self.key, discovery or {}, userinfo, claims

    def id_token(self, asked):
        now = int(time.time())
        claims = {"iss": self.url, "aud": asked["client_id"], "iat": now + 5, "exp": now + 300, "nonce": asked["nonce"]}
        claims |= {"sub": "person-1", "email_verified": True} | self.claims
        claims = {name: value for name, value in claims.items() if value is not None}
        return jwt.encode(claims, self.signer, "RS256", {"kid": "only"})


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, url = self.server, urlsplit(self.path)
        match url.path:
            case "/.well-known/openid-configuration":
                names = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
                endpoints = {name: f"{provider.url}/{name}" for name in names}
                self.answer(200, {"issuer": provider.url} | endpoints | provider.discovery)
            case "/jwks_uri":
                key = jwt.algorithms.RSAAlgorithm.to_jwk(provider.key.public_key(), as_dict=True)
                self.answer(200, {"keys": [key | {"kid": "only"}]})
            case "/userinfo_endpoint":
                self.answer(200, provider.userinfo)
            case "/authorization_endpoint":
                asked, code = dict(parse_qsl(url.query)), secrets.token_hex()
                provider.grants[code] = asked
                self.answer(302, {}, f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}")

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        asked = self.server.grants.pop(sent["code"], {})
        proof = base64.urlsafe_b64encode(hashlib.sha256(sent["code_verifier"].encode()).digest()).decode().rstrip("=")
        if (sent["client_secret"], proof) != (CLIENT_SECRET, asked.get("code_challenge")):
            self.answer(400, {"error": "invalid_grant"})
        else:
            self.answer(200, {"access_token": "unused", "id_token": self.server.id_token(asked)})

    def answer(self, status, content, location=""):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Location", location)
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *args):
        pass
