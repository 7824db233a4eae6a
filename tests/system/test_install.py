"""From a clone of the last commit to a prefix and a .deb that work with the clone gone."""

import os
import shutil
from pathlib import Path

from harness import ROOT, execute, load


def test_prefix_package_and_outside_programs():
    here = Path.cwd()
    execute("git", "clone", ROOT.as_uri(), "clone")
    execute("cmake", "-S", "clone", "-B", "clone/build")
    assert "CMAKE_BUILD_TYPE:STRING=Release" in Path("clone/build/CMakeCache.txt").read_text()
    execute("cmake", "--build", "clone/build", "-j", 2)
    execute("cmake", "--install", "clone/build", "--prefix", here / "prefix")
    execute("cpack", cwd="clone/build")
    package = next(Path("clone/build").glob("*.deb"))
    assert "libhdf5" in execute("dpkg-deb", "-f", package, "Depends").stdout
    execute("dpkg-deb", "-x", package, "deb")
    shutil.rmtree("clone")

    for prefix in (here / "prefix", here / "deb/usr"):
        execute(
            prefix / "bin/lymphcl",
            "run",
            prefix / "share/lymphcl/ensembles/quickstart.yaml",
            "--force",
        )
        assert "Frances Y. Kuo" in (prefix / "share/doc/lymphcl/NOTICE").read_text()
        assert (load("quickstart.h5")["status"] == 0).all()
        assert (prefix / "bin/lymphcl-bench").exists() and (
            prefix / "share/man/man1/lymphcl.1"
        ).exists()

    library = next((here / "prefix").rglob("liblymphcl.so"))
    exported = execute("nm", "-D", "--defined-only", library).stdout.split()[2::3]
    assert all(name.startswith("lymphcl_") for name in exported)
    imported = {
        name.split("@")[0]
        for name in execute("nm", "-D", "--undefined-only", library).stdout.split()
    }
    assert not imported & {
        "printf",
        "fprintf",
        "puts",
        "stderr",
        "stdout",
        "exit",
        "abort",
        "signal",
        "sigaction",
        "MPI_Init",
    }

    execute(
        "cmake",
        "-S",
        ROOT / "tests/outside",
        "-B",
        "outside",
        f"-DCMAKE_PREFIX_PATH={here / 'prefix'}",
    )
    execute("cmake", "--build", "outside")
    flags = execute(
        "pkg-config",
        "--cflags",
        "--libs",
        "lymphcl",
        env={"PKG_CONFIG_PATH": library.parent / "pkgconfig"},
    )
    execute(
        "cc",
        ROOT / "tests/outside/afterload.c",
        *flags.stdout.split(),
        f"-Wl,-rpath,{library.parent}",
        "-o",
        "plain",
    )
    for program in ("outside/afterload", "./plain"):
        assert execute(program).stdout == "0.79 0.66 0.24\n"


def test_the_library_alone():
    options = ["-DLYMPHCL_COMMAND=OFF", "-DCMAKE_BUILD_TYPE=Debug"]
    configured = execute("cmake", "-S", ROOT, "-B", "alone", *options).stdout.lower()
    assert not any(name in configured for name in ("popt", "cjson", "found mpi"))
    execute("cmake", "--build", "alone", "-j", 2)
    execute("cmake", "--install", "alone", "--prefix", "prefix")
    assert not Path("prefix/bin").exists() and not Path("alone/lymphcl").exists()
    library = next(Path("prefix").resolve().rglob("liblymphcl.so"))
    source = ROOT / "tests/outside/afterload.c"
    execute(
        "cc", source, "-Iprefix/include", library, f"-Wl,-rpath,{library.parent}", "-o", "plain"
    )
    assert execute("./plain").stdout == "0.79 0.66 0.24\n"


def configure(*options, env=None):
    done = execute("cmake", "-S", ROOT, "-B", "odd", "-DCMAKE_BUILD_TYPE=Debug", *options, env=env)
    return done.stdout + done.stderr


def test_an_mpi_without_its_headers_is_left_out():
    """As openmpi-bin leaves a machine: the wrapper names folders that do not exist."""
    Path("bin").mkdir()
    Path("bin/mpicc").write_text(
        '#!/bin/sh\ncase "$1" in *showme*) echo -I/no/such/include -lmpi;; *) exec cc "$@";; esac\n'
    )
    Path("bin/mpicc").chmod(0o755)
    said = configure(env={"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"})
    assert "built without MPI" in said and "libopenmpi-dev" in said
    commands = Path("odd/compile_commands.json").read_text()
    assert "launcher_none.c" in commands and "launcher_mpi.c" not in commands


def test_an_iconv_that_is_not_in_the_c_library_is_linked():
    """As under conda: the header beside a dependency's renames the functions."""
    for folder in ("include", "lib"):
        Path("prefix", folder).mkdir(parents=True)
    prefix = Path("prefix").resolve()
    (prefix / "include/CL").symlink_to("/usr/include/CL")
    names = ("iconv_open", "iconv", "iconv_close")
    renames = "".join(f"#define {name} lib{name}\n" for name in names)
    (prefix / "include/iconv.h").write_text(renames + '#include "/usr/include/iconv.h"\n')
    Path("iconv.c").write_text("".join(f"int lib{name}(void) {{ return 0; }}\n" for name in names))
    execute("cc", "-shared", "-fPIC", "iconv.c", "-o", prefix / "lib/libiconv.so")
    configure(f"-DOpenCL_INCLUDE_DIR={prefix}/include", "-DLYMPHCL_COMMAND=OFF")
    execute("cmake", "--build", "odd", "-j", 2)
    assert "libiconv.so" in execute("ldd", "odd/liblymphcl.so").stdout
