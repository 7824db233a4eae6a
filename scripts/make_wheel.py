#!/usr/bin/env python3
"""Builds the sdist, and from it a wheel that carries its libraries and their licences.

It needs Debian or Ubuntu, whose packages say where each library came from.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tables import ROOT, table

# By source package: the licence under which its library is passed on. Some offer the GPL as a
# second choice, or use it for programs that the wheel does not carry.
LICENCES = {
    "cjson": "MIT",
    "expat": "MIT",
    "hdf5": "BSD style",
    "libcsv": "LGPL-2.1-or-later",
    "libyaml": "MIT",
    "libzip": "BSD-3-Clause",
    "ocl-icd": "BSD-2-Clause",
    "popt": "MIT",
    "xxhash": "BSD-2-Clause",
    # The distribution's HDF5 and libzip need the rest.
    "brotli": "MIT",
    "bzip2": "bzip2-1.0.6",
    "curl": "curl",
    "cyrus-sasl2": "BSD style",
    "e2fsprogs": "MIT and BSD style",
    "gmp": "LGPL-3.0-or-later",
    "gnutls28": "LGPL-2.1-or-later",
    "keyutils": "LGPL-2.0-or-later",
    "krb5": "MIT style",
    "libaec": "BSD-2-Clause",
    "libffi": "MIT",
    "libidn2": "LGPL-3.0-or-later",
    "libpsl": "MIT",
    "libssh": "LGPL-2.1-or-later",
    "libssh2": "BSD-3-Clause",
    "libtasn1-6": "LGPL-2.1-or-later",
    "libunistring": "LGPL-3.0-or-later",
    "libzstd": "BSD-3-Clause",
    "nettle": "LGPL-3.0-or-later",
    "nghttp2": "MIT",
    "openldap": "OLDAP-2.8",
    "openssl": "Apache-2.0",
    "p11-kit": "BSD-3-Clause",
    "rtmpdump": "LGPL-2.1-or-later",
    "xz-utils": "public domain or 0BSD",
    "zlib": "Zlib",
}
COMMON_LICENCES = Path("/usr/share/common-licenses")
# By source package: what the distribution's notice leaves out.
FURTHER_NOTICES = ROOT / "scripts" / "notices"
PREFACE = """# The libraries in lymphcl.libs

They are those of {system}, changed only in their names and search paths. They are linked
dynamically, so a build of your own can take the place of any. `apt-get source PACKAGE=VERSION`
on that system gives the source.

Each package's notice lies beside this file, and the full licences that they refer to are in
`common-licenses`. A notice covers all of its package, of which only the library is here.

"""


class Package(NamedTuple):
    binary: str
    source: str
    version: str


def output_of(*command: str | Path) -> str:
    """With the programs beside this Python, such as patchelf."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, capture_output=True, text=True, env={**os.environ, "PATH": path}, check=False
    )
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}this failed: {' '.join(map(str, command))}")
    return done.stdout


def tool(*arguments: str | Path) -> None:
    output_of(sys.executable, "-m", *arguments)


def only(folder: Path, pattern: str) -> Path:
    (found,) = folder.glob(pattern)
    return found


def unpack(folder: Path) -> Path:
    tool("wheel", "unpack", "--dest", folder, only(folder, "*.whl"))
    return only(folder, "lymphcl-*/lymphcl").parent


def package_of(library: Path) -> Package:
    """dpkg may know a file of /usr/lib as one of /lib."""
    owner = output_of("dpkg-query", "--search", "*" + str(library).removeprefix("/usr"))
    fields = "${Package} ${source:Package} ${source:Version}"
    package = Package(*output_of("dpkg-query", "-Wf", fields, owner.split(": ")[0]).split())
    if package.source not in LICENCES:
        sys.exit(
            f"{library} comes from {package.source}, whose licence is not known here; read "
            f"/usr/share/doc/{package.binary}/copyright and, unless the library is under the GPL "
            f"alone, add it to LICENCES in {Path(__file__).name}"
        )
    return package


def carried_packages(plain: Path, repaired: Path) -> dict[Package, list[str]]:
    """auditwheel puts a hash into the name of each library that it copies."""
    needed = re.findall(r"=> (/\S+)", output_of("ldd", plain / "lymphcl" / "lymphcl"))
    originals = {Path(path).resolve().name: Path(path).resolve() for path in needed}
    packages: dict[Package, list[str]] = {}
    for copy in sorted((repaired / "lymphcl.libs").iterdir()):
        original = originals[re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name)]
        packages.setdefault(package_of(original), []).append(copy.name)
    return packages


def write_licences(packages: dict[Package, list[str]], folder: Path) -> None:
    common = folder / COMMON_LICENCES.name
    common.mkdir(parents=True)
    rows = []
    for package, libraries in packages.items():
        notice = Path("/usr/share/doc", package.binary, "copyright").read_bytes()
        if (further := FURTHER_NOTICES / f"{package.source}.txt").exists():
            notice = further.read_bytes() + b"\n" + notice
        (folder / f"{package.binary}.txt").write_bytes(notice)
        for licence in COMMON_LICENCES.iterdir():
            if str(licence).encode() in notice:
                shutil.copyfile(licence, common / licence.name)
        facts = [package.source, package.version, LICENCES[package.source], f"{package.binary}.txt"]
        rows += [[library, *facts] for library in libraries]
    system = output_of("sh", "-c", '. /etc/os-release && echo "$PRETTY_NAME"').strip()
    listing = table(["Library", "Package", "Version", "Licence", "Notice"], rows)
    (folder / "README.md").write_text(PREFACE.format(system=system) + listing)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=ROOT / "dist", help="for the two")
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as scratch:
        plain, repaired = Path(scratch, "plain"), Path(scratch, "repaired")
        tool("build", "--outdir", plain, ROOT)
        tool("auditwheel", "repair", "--wheel-dir", repaired, only(plain, "*.whl"))
        contents = unpack(repaired)
        packages = carried_packages(unpack(plain), contents)
        write_licences(packages, only(contents, "*.dist-info") / "licenses" / "libraries")
        folder.mkdir(parents=True, exist_ok=True)
        tool("wheel", "pack", "--dest-dir", folder, contents)
        print(shutil.copy(only(plain, "*.tar.gz"), folder))
        print(folder / only(repaired, "*.whl").name)


if __name__ == "__main__":
    main()
