"""Another producer of packages: it respells one of ours, and signs it in its own way."""

import base64
import itertools
import re
from xml.etree import ElementTree

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding
from lxml import etree

from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.neo.verify import criteria_for, verify_package
from neopack_core.model.settings import Settings
from neopack_core.plumbing.progress import Progress
from support import pki

RSA_SHA256 = "1.2.840.113549.1.1.11"


def verdict_of(package, *trusted):
    """``trusted`` are the contents of certificates and revocation lists."""
    criteria = criteria_for(Settings(), pki.saved(package.parent, *trusted))
    return verify_package(read_package(package, thorough=True), criteria, Progress())


def codes(verdict):
    return sorted({finding.code for finding in verdict.findings + verdict.notices})


def rsa_signer(party, hash_type=hashes.SHA256):
    return lambda data: party.key.sign(data, padding.PKCS1v15(), hash_type())


def covered(document, rule):
    """What a signature over the outermost SignedObject covers."""
    if rule == "c14n":
        signed = etree.fromstring(document).find("{*}SignedObject")
        return etree.tostring(signed, method="c14n", exclusive=True, with_comments=False)
    stored = re.search(rb"<(\w+:)?SignedObject.*</(\w+:)?SignedObject>", document, re.DOTALL)[0]
    return b"".join(stored.split()) if rule == "vers" else stored


def block(name, attribute, certificate, signature, *, algorithm, date, issuers=(), token=None):
    def element(tag, content):
        text = base64.encodebytes(content).decode() if isinstance(content, bytes) else content
        return f'<{tag} KDN="요소">{text}</{tag}>\n'

    chain = [element("RootCACertificate", root.der) for root in issuers[-1:]]
    for ca, above in itertools.pairwise(issuers):
        chain.append(element("CACertificate", element("Certificate", ca.der) + element("ARL", above.crl())))
    parts = (
        element("SignatureFormatDescription", "전자서명"),
        element("SignatureDate", date),
        element("Signer", "서명자"),
        element("Signature", signature),
        element("TimeStampToken", token) if token else "",
        element(
            "CertificateBlock",
            "".join(chain) + element("Certificate", certificate) + element("CertificateReference", "1"),
        ),
        element("SignatureAlgorithm", element("SignatureAlgorithmIdentifier", algorithm)),
    )
    return f'<{name} KDN="요소" {attribute}>{"".join(parts)}</{name}>\n'


def reissue(
    package,
    signers,
    locker,
    *,
    rule="exact",
    respell=str,
    encoding="UTF-8",
    sign=None,
    algorithm=RSA_SHA256,
    stamp=None,
    day=0,
):
    """Replaces the package with one that ``signers`` signed on that ``day``. ``sign`` stands in for their keys."""
    text = package.read_text(encoding="utf-8").replace("UTF-8", encoding, 1)
    date = pki.day(day).isoformat(timespec="seconds")
    text = text.replace(ElementTree.fromstring(package.read_bytes()).findtext(".//{*}ObjectCreationDate"), date)
    head, tail = text[: text.rindex("</SignedObject>")] + "</SignedObject>\n", text[text.rindex("</") :]
    codec = "cp949" if encoding == "EUC-KR" else encoding
    data = covered(respell(head + tail).encode(codec), rule)
    for number, signer in enumerate(signers, 1):
        signature, name = (sign or rsa_signer(signer))(data), f'"Revision:1-Signature:{number}"'
        options = {"algorithm": algorithm, "date": date, "issuers": signer.issuers, "token": stamp and stamp(signature)}
        head += block("SignatureBlock", f"SignatureBlockID={name}", signer.der, signature, **options)
    lock = rsa_signer(locker)(base64.b64encode(signature) if rule == "vers" else signature)
    options = {"algorithm": "SHA256withRSA", "date": date, "issuers": locker.issuers}
    head += block("LockSignatureBlock", f"signsSignatureBlock={name}", locker.der, lock, **options)
    package.write_bytes(respell(head + tail).encode(codec))
    return package


def with_prefix(text):
    """As Java's writers spell it: a prefix that only the root declares, indentation and CR LF."""
    text = re.sub(r"<(/?)(?=[A-Z])", r"<\1neo:", text).replace(" xmlns=", " xmlns:neo=", 1)
    return re.sub(' xmlns="[^"]*"', "", text).replace("\n<neo", "\n\t  <neo").replace("\n", "\r\n")


def damaged(data, chance):
    """``data`` with a few bytes changed, dropped, repeated or cut off."""
    data = bytearray(data)
    for _ in range(chance.choice((1, 1, 2, 5))):
        at, size = chance.randrange(len(data) + 1), chance.choice((1, 1, 4, 60))
        match chance.randrange(10):
            case 0:
                del data[at:]
            case 1:
                del data[at : at + size]
            case 2:
                data[at:at] = data[chance.randrange(len(data) + 1) :][: size * 9]
            case _:
                data[at : at + 1] = chance.randbytes(1)
    return bytes(data)
