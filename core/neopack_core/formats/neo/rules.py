"""Which bytes a signature covers. The standard does not say, so each package states its rule."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Rule:
    """The descriptions go into SignatureFormatDescription, and identify the rule when it is read: never reword them."""

    name: str
    description: str
    lock_description: str
    drops_white_space: bool

    def covered(self, stored: bytes) -> bytes:
        """What is hashed of some stored bytes of SignedObject."""
        return stored.translate(None, b"\t\r\n ") if self.drops_white_space else stored

    def locked(self, signature: bytes, signature_text: str) -> bytes:
        """What the lock signs of the last signature."""
        return self.covered(signature_text.encode("utf-8")) if self.drops_white_space else signature


EXACT = Rule(
    "exact",
    "SignedObject 요소의 시작 태그 첫 바이트부터 종료 태그 마지막 바이트까지, 저장된 바이트 그대로에 대한 "
    "RSA PKCS#1 v1.5, SHA-256 서명. Signs the stored bytes of SignedObject, from its start tag to its end tag.",
    "마지막 인증정보의 서명값을 Base64 디코딩한 바이트에 대한 RSA PKCS#1 v1.5, SHA-256 서명. "
    "Signs the decoded bytes of the last signature.",
    drops_white_space=False,
)

# The rule of Victoria's VERS V2, from which NEO derives. It cannot see a changed space.
VERS = Rule(
    "vers",
    "SignedObject 요소의 저장된 바이트에서 탭, 줄바꿈, 공백을 모두 뺀 것에 대한 RSA PKCS#1 v1.5, SHA-256 서명. "
    "Signs the stored bytes of SignedObject without tabs, line breaks and spaces, as VERS V2 does.",
    "마지막 인증정보의 서명값 Base64 문자열에서 탭, 줄바꿈, 공백을 모두 뺀 것에 대한 RSA PKCS#1 v1.5, SHA-256 서명. "
    "Signs the base64 text of the last signature without tabs, line breaks and spaces.",
    drops_white_space=True,
)

# Never written: what we store is canonical already. Other producers may sign a form that they do not store.
CANONICAL = Rule("c14n", "", "", drops_white_space=False)

RULES = {rule.name: rule for rule in (EXACT, VERS)}


def rules_for(description: str) -> tuple[Rule, ...]:
    """A signature that declares one of our rules is judged by that alone, and any other by each in turn."""
    words = description.split()
    declared = (rule for rule in RULES.values() if words in (rule.description.split(), rule.lock_description.split()))
    return tuple(declared) or (EXACT, VERS, CANONICAL)
