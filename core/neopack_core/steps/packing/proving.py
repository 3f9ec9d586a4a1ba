"""Reads a run's packages back while it makes their images. The one keeps the cores busy, and the other the disk."""

import threading
from pathlib import Path

from neopack_core.formats.neo.verify import Criteria
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.threads import Beside
from neopack_core.steps.checks.medium import Verification, verify_paths
from neopack_core.steps.media import layout
from neopack_core.steps.media.image_writer import make_images
from neopack_core.steps.media.media_set import MediaSet, write_media_set
from neopack_core.steps.packing.plan import Plan


def verify_and_image(
    plan: Plan, out: Path, described: MediaSet, progress: Progress
) -> tuple[Verification | None, MediaSet]:
    """Images are made if they are wanted or the folder has had some."""
    wants_images = plan.options.images or (out / layout.IMAGES).is_dir()
    if not plan.options.verify:
        return None, make_images(out, described, progress) if wants_images else described
    criteria = Criteria(plan.settings.archive.schema, plan.keys.agency.trust, plan.settings.codes).for_own(plan.keys)
    if not wants_images:
        return verify_paths([out], criteria, progress, is_building=True), described
    try:
        return _together(out, described, criteria, progress)
    except Refusal as refusal:
        # An image names only its first wrong file, and cannot tell whether the folder's is wrong too.
        if refusal.finding.code == "checksum":
            verification = verify_paths([out], criteria, progress, is_building=True)
            if not verification.passed:
                return verification, described
        raise


def _together(out: Path, described: MediaSet, criteria: Criteria, progress: Progress) -> tuple[Verification, MediaSet]:
    """No image is entered in media.json before the packages have passed, and none is kept if they fail.

    A new image is copied from the folder and then compared with the checksum list, which proves the folder's files too.
    """
    unimaged, has_passed = [volume for volume in described.volumes if not volume.image_sha256], threading.Event()
    keeps_an_image = len(unimaged) < len(described.volumes)
    try:
        with Beside(lambda side: make_images(out, described, side, may_enter=has_passed.is_set), progress) as imaging:
            verification = verify_paths([out], criteria, progress, is_building=True, hashes_packages=keeps_an_image)
            if not verification.passed:
                return verification, described
            has_passed.set()
            imaged = imaging.result()
    finally:
        for volume in () if has_passed.is_set() else unimaged:
            volume.image_path(out).unlink(missing_ok=True)
    if imaged != described:
        write_media_set(out, imaged)
    return verification, imaged
