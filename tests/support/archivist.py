"""Reads neopack's output as an archive would, with the standard library and OpenSSL. Imports nothing of neopack."""

import base64
import re
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from support.needs import program


def parse(package):
    """The package's tree, with bare element names."""
    root = ElementTree.parse(package).getroot()
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def texts(package, name):
    return [element.text for element in parse(package).iter(name)]


def signed_bytes(package):
    data = package.read_bytes()
    return data[data.index(b"<SignedObject") : data.rindex(b"</SignedObject>") + len(b"</SignedObject>")]


def openssl(*words, given=None):
    return subprocess.run([program("openssl"), *map(str, words)], input=given, capture_output=True, check=False)


def openssl_accepts(block, data):
    """Whether a signature block's certificate signed ``data``."""
    certificate = base64.b64decode(block.findtext("CertificateBlock/Certificate"))
    with tempfile.TemporaryDirectory() as name:
        key, signature = Path(name, "key"), Path(name, "signature")
        key.write_bytes(openssl("x509", "-inform", "DER", "-pubkey", "-noout", given=certificate).stdout)
        signature.write_bytes(base64.b64decode(block.findtext("Signature")))
        return openssl("dgst", "-sha256", "-verify", key, "-signature", signature, given=data).returncode == 0


def table(path):
    data = path.read_bytes()
    assert data.endswith(b"\n")
    return [line.decode("utf-8").split("\0") for line in data[:-1].split(b"\n")]


def receive(out, agency="1234567", year=2026, instalment="00"):
    """Asserts the whole layout. Returns, for each medium in order, each folder directory's identifiers."""
    top = out / agency / "send" / "transfer" / str(year) / instalment
    splits = [top / f"{year}_{number}" for number in range(1, len(list(top.iterdir())) + 1)]
    expected, stamps, media = set(), set(), []
    for split in splits:
        media.append({})
        for directory in sorted(split.iterdir()):
            [listing], [end] = directory.glob("*.txt"), directory.glob("*.inf")
            stamp = re.fullmatch(rf"{agency}_TRANSLIST_{year}{instalment}_(\d{{14}})\.txt", listing.name)[1]
            assert end.name == f"{agency}_TRANSLIST_{year}{instalment}_END_{stamp}.inf"
            rows, [closing] = table(listing), table(end)
            kinds = [row[1] for row in rows]
            assert closing[:4] == [listing.name, f"{year}{instalment}", str(kinds.count("0")), str(kinds.count("1"))]
            assert closing[7:] == [stamp]
            for round_code, kind, identifier, name in rows:
                assert (round_code, name[:3]) == (f"{year}{instalment}", {"0": "DOC", "1": "DET"}[kind])
                assert len(name) <= 30
                root = parse(directory / "neo" / name)
                folder = root.findtext(".//FileID")
                assert directory.name == (re.sub(r"\((\d+)\)", r"-\1", folder) if "(" in folder else folder + "-001")
                in_package = re.sub(r"\((\d\d)\)", r"-\1", identifier)
                assert in_package == (folder if kind == "0" else root.findtext(".//RecordID"))
                expected.add(directory / "neo" / name)
            expected |= {listing, end}
            stamps.add(stamp)
            media[-1][directory.name] = [row[2] for row in rows]
    assert {path for path in (out / agency).rglob("*") if path.is_file()} == expected
    assert len(stamps) == 1
    return media


def size_of(directory):
    return sum(path.stat().st_size for path in directory.rglob("*") if path.is_file())
