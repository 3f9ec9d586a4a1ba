import hashlib
import json
import secrets

import pytest
from asn1crypto import core
from asn1crypto.x509 import Certificate
from cryptography import x509

from neopack_core.formats.signing.kcdsa import PublicKey
from support import pki
from support.needs import sample
from support.producer import codes, reissue, rsa_signer, verdict_of


@pytest.fixture
def vectors():
    return json.loads(sample("signing/kcdsa-vectors.json").read_text(encoding="utf-8"))["vectors"]


def test_all_sixteen_vectors_give_their_verdicts(vectors):
    verdicts = []
    for vector in vectors:
        p, q, g, y, r, s = (int(vector[name], 16) for name in "pqgyrs")
        key = PublicKey(p, q, g, y)
        digest = hashlib.new(vector["hash"], key.prefix + bytes.fromhex(vector["m"])).digest()
        verdicts.append(key.accepts(r, s, digest, vector["hash"]))
    assert verdicts == [vector["valid"] for vector in vectors]
    assert (len(verdicts), verdicts.count(False)) == (16, 4)


def kcdsa_signer(vector, ca, hash_name):
    """A certificate for a new key in the vector's group, and a function that signs with it."""
    p, q, g = (int(vector[name], 16) for name in "pqg")
    x = secrets.randbelow(q - 1) + 1
    y = pow(g, pow(x, -1, q), p)
    algorithm = pki.sequence(core.ObjectIdentifier("1.2.410.200004.1.21"), pki.sequence(*map(core.Integer, (p, q, g))))
    model = Certificate.load(ca.issue("가람시장").der)
    old_key, new_key = model.public_key.dump(), pki.sequence(algorithm, core.OctetBitString(core.Integer(y).dump()))
    body = pki.sequence(model["tbs_certificate"].contents.replace(old_key, new_key))
    der = pki.sequence(body, model["signature_algorithm"], core.OctetBitString(rsa_signer(ca)(body)))

    def sign(data):
        k = secrets.randbelow(q - 1) + 1
        r = hashlib.new(hash_name, pow(g, k, p).to_bytes(256)).digest()
        h = hashlib.new(hash_name, y.to_bytes(256)[-64:] + data).digest()
        s = x * (k - (int.from_bytes(r) ^ int.from_bytes(h))) % q
        return pki.sequence(core.OctetBitString(r), core.Integer(s))

    return pki.Party(None, x509.load_der_x509_certificate(der), (ca, *ca.issuers)), sign


@pytest.mark.parametrize(("hash_name", "oid"), [("sha256", "1.2.410.200004.1.38"), ("sha1", "1.2.410.200004.1.23")])
def test_a_package_signed_with_kcdsa_is_verified(office, vectors, hash_name, oid):
    authority = pki.Authority()
    signer, sign = kcdsa_signer(vectors[2], authority.ca, hash_name)
    package = reissue(office.add().packed().packages("DET")[0], [signer], authority.system, sign=sign, algorithm=oid)
    verdict = verdict_of(package)
    assert verdict.passed
    assert ("weak-algorithm" in codes(verdict)) == (hash_name == "sha1")
    assert verdict_of(package, authority.root.der).as_json()["signer"] == "trusted"
    assert verdict_of(package, pki.make("남의 최상위").der).as_json()["signer"] == "untrusted"
    package.write_bytes(package.read_bytes().replace("문서 1<".encode(), "문서 2<".encode()))
    assert "signature" in codes(verdict_of(package))
