"""Signatures with an OpenSSH key."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from . import _native
from ._errors import InputError
from ._numbers import PathLike, is_list, path
from ._progress import Progress


@dataclass(frozen=True)
class Signed:
    """What `sign` wrote."""

    #: The signature of CERT is CERT.sig.
    files: list[Path]
    fingerprint: str
    #: The key's line for an allowed-signers file, in which YOUR-NAME is to be replaced.
    allowed_signers_line: str


def sign(certificates: PathLike | Iterable[PathLike], *, key: PathLike, passphrase: str | None = None) -> Signed:
    """Sign certificate files, or folders of them. Nothing is signed unless all of them verify.

    `key` is an OpenSSH key, private or public. ssh-agent signs if it holds the key. Otherwise the private key does, and
    if it has a passphrase that is not given, a terminal or a notebook asks for it.
    """

    def ask(private_key: Path) -> str:
        if passphrase is not None:
            return passphrase
        if not ((sys.stdin and sys.stdin.isatty()) or "ipykernel" in sys.modules):
            raise InputError(f"the key {str(private_key)!r} is encrypted: give its passphrase, or add it to ssh-agent")
        import getpass

        return getpass.getpass(f"Passphrase for {str(private_key)!r}: ")

    listed = certificates if isinstance(certificates, Iterable) and is_list(certificates) else [certificates]
    paths = [path(certificate, "the certificate") for certificate in listed]
    with Progress() as watch:
        return Signed(*_native.sign(paths, path(key, "key"), ask, watch))
