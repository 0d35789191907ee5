"""A git clone, the Debian packages and the PGXN archive each install outside the checkout, and work."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Stands in for ccache. The copies have this checkout's sources, so its objects are theirs too. One
# folder of the extension and the client's generated page are really compiled, and everything is
# linked anew.
LAUNCHER = """#!/usr/bin/env bash
words=("$@")
for i in "${!words[@]}"; do
  case ${words[i]} in
    -o) object=${words[i + 1]} ;;
    -c) source=${words[i + 1]} ;;
    -MF) : >"${words[i + 1]}" ;;
  esac
done
[[ -f $source ]] || exit 1
[[ $object == build/* ]] && built=$CHECKOUT/$object || built=$CHECKOUT/build/release/$object
case $source in */postgres/output.cpp | */report_page.cpp) built= ;; esac
[[ -f $built ]] && exec cp "$built" "$object"
exec "$@" -O0
"""
# Any one account of the third ring will do.
DEMO_COVER = r"((acct-14[01])\s+broker|broker\s+exchange)\s+shell-co\n"
MINOR_VERSIONS = Path("/etc/postgresql-common/minor_versions")


@unittest.skipUnless((ROOT / ".git").exists(), "needs a git checkout")
class PackagesTest(unittest.TestCase):
    work: Path
    clone: Path
    environment: dict[str, str]

    @classmethod
    def run_in(cls, folder: Path, *command: str | Path, **variables: str) -> str:
        done = subprocess.run(
            command, cwd=folder, env=cls.environment | variables, text=True, capture_output=True
        )
        if done.returncode != 0:
            raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    @classmethod
    def setUpClass(cls) -> None:
        cls.work = Path(tempfile.mkdtemp(prefix="hccc-packages-"))
        cls.addClassCleanup(shutil.rmtree, cls.work)
        launcher = cls.work / "bin" / "ccache"
        launcher.parent.mkdir()
        launcher.write_text(LAUNCHER)
        launcher.chmod(0o755)
        cls.environment = {
            k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "GIT_"))
        }
        cls.environment |= {"CHECKOUT": str(ROOT)}
        cls.environment["PATH"] = f"{launcher.parent}:{os.environ['PATH']}:/usr/sbin:/sbin"

        # What a commit of the working tree would hold, since that is what was built.
        origin = cls.work / "origin.git"
        git = [
            "git",
            f"--git-dir={origin}",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@invalid",
        ]
        cls.run_in(cls.work, "git", "init", "--bare", origin)
        cls.run_in(ROOT, *git, "--work-tree=.", "add", "--all")
        cls.run_in(ROOT, *git, "--work-tree=.", "commit", "--no-gpg-sign", "-m", "Snapshot")
        cls.clone = cls.work / "clone"
        cls.run_in(cls.work, "git", "clone", origin.as_uri(), cls.clone)

    def check_scripts(self, stage: Path) -> None:
        """Only this version can be installed, and updates lead to it from every release."""
        steps = [script.stem.split("--")[1:] for script in stage.rglob("extension/hccc--*.sql")]
        ((current,),) = [step for step in steps if len(step) == 1]
        following = {step[0]: step[1] for step in steps if len(step) == 2}
        for script in (ROOT / "test/upgrade/released").glob("*.sql"):
            version = script.stem.split("--")[1]
            while version in following:
                version = following[version]
            self.assertEqual(version, current)

    def query(self, stage: Path, *command: str | Path) -> str:
        """Runs a command against a server that has only the staged extension, and the demo's rows."""
        self.check_scripts(stage)
        script = 'psql -Xq -v ON_ERROR_STOP=1 -f scripts/demo_data.sql && cd / && exec "$@"'
        run: list[str | Path] = ["scripts/cluster.sh", "run", "sh", "-c", script, "sh", *command]
        return self.run_in(ROOT, *run, HCCC_STAGE=str(stage))

    def hiding(self, *libraries: str) -> dict[str, str]:
        """Variables under which neither pkg-config nor CMake finds these libraries."""
        folder = self.work / "-".join(["without", *libraries])
        folder.mkdir()
        places = self.run_in(self.work, "pkg-config", "--variable=pc_path", "pkg-config").strip()
        files = {file.name: file for p in places.split(":") for file in Path(p).glob("*.pc")}
        for name, file in files.items():
            if not name.startswith(tuple(library.lower() for library in libraries)):
                (folder / name).symlink_to(file)
        toolchain = folder / "toolchain.cmake"
        toolchain.write_text("".join(f"set(CMAKE_DISABLE_FIND_PACKAGE_{n} ON)\n" for n in libraries))
        return {"PKG_CONFIG_LIBDIR": str(folder), "CMAKE_TOOLCHAIN_FILE": str(toolchain)}

    def test_the_client_builds_beside_half_of_the_test_libraries(self) -> None:
        shutil.rmtree(self.clone / "build/release", ignore_errors=True)
        self.run_in(self.clone, "make", "client", **self.hiding("ODBC"))
        self.assertIn("hccc ", self.run_in(self.clone, "build/release/hccc", "--version"))
        self.assertFalse((self.clone / "build/release/test").exists())

    def test_the_extension_links_nothing_that_could_start_a_thread_on_load(self) -> None:
        linked = set(re.findall(r"^\s*(lib[^.]+)\.so", self.run_in(ROOT, "ldd", "hccc.so"), re.M))
        self.assertLessEqual({"libc"}, linked)
        self.assertLessEqual(linked, {"libc", "libm", "libfmt", "libgcc_s", "libstdc++"})

    def test_a_clone_runs_the_demo_without_the_test_libraries_and_installs(self) -> None:
        shutil.rmtree(self.clone / "build/release", ignore_errors=True)
        printed = self.run_in(self.clone, "make", "demo", **self.hiding("GTest", "ODBC"))
        self.assertRegex(printed, rf"-\n {DEMO_COVER}\(3 rows\)")
        self.assertIn("5 hops in 3 days, in order", printed)
        self.assertIn('["shell-co",2,1,', (self.clone / "build/report.html").read_text())
        stage = self.work / "from-clone"
        self.run_in(self.clone, "make", "install", f"DESTDIR={stage}")
        self.run_in(self.clone, "cmake", "--install", "build/release", "--prefix", stage / "opt")
        self.assertRegex(
            self.query(stage, stage / "opt/bin/hccc", "cover", "transfers"), f"-\n{DEMO_COVER}$"
        )

    def check_manual_and_completion(self, root: Path) -> None:
        def completed(*words: str) -> list[str]:
            script = """source usr/share/bash-completion/completions/hccc
                COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
                _hccc hccc "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
            return self.run_in(root, "bash", "-c", script, "bash", "hccc", *words).split()

        self.assertEqual(completed("cov"), ["cover"])
        self.assertEqual(completed("cover", "--format", "js")[:1], ["json"])
        self.assertEqual(completed("cover", "--file", "us"), ["usr"])
        page = self.run_in(root, "man", "-l", "usr/share/man/man1/hccc.1.gz", LC_ALL="C")
        for command in (word for word in completed("") if not word.startswith("-")):
            usage = self.run_in(root, "usr/bin/hccc", command, "--help")
            flags = re.findall(r"^  (?:-\w,)?(--[\w-]+)", usage, re.M)
            self.assertIn("--help", flags)
            self.assertLessEqual(set(flags), set(completed(command, "--")))
            self.assertLessEqual({command, *flags}, set(re.split(r"[\s,]+", page)))

    def check_server_dependency(self, package: Path) -> None:
        """Any server from the distribution's oldest safe minor version on, as docs/install.md says."""
        major = package.name.split("-")[1]
        table = MINOR_VERSIONS.read_text() if MINOR_VERSIONS.exists() else ""
        oldest = re.search(rf"^{major}\s+(\S+)", table, re.M)
        depends = self.run_in(self.work, "dpkg-deb", "--field", package, "Depends").strip()
        self.assertEqual(
            [entry for entry in depends.split(", ") if entry.startswith("postgresql")],
            [f"postgresql-{major}" + (f" (>> {oldest[1]})" if oldest else "")],
        )
        self.assertIn(f"`{MINOR_VERSIONS}`", (ROOT / "docs/install.md").read_text())

    def test_the_docs_name_the_oldest_server_that_the_source_accepts(self) -> None:
        headers = "".join(file.read_text() for file in (ROOT / "src/postgres").rglob("*.hpp"))
        (number,) = re.findall(r"#if PG_VERSION_NUM < (\d+)\n#error", headers)
        major, minor = divmod(int(number), 10000)
        for page in ("README.md", "docs/install.md"):
            words = " ".join((ROOT / page).read_text().split())
            self.assertIn(f"PostgreSQL {major}.{minor} or later", words, page)
        self.assertEqual((ROOT / "debian/pgversions").read_text(), f"{major}+\n")

    def test_debian_packages_are_clean_and_install(self) -> None:
        self.run_in(self.clone, "make", "deb")
        (changes,) = (self.clone / "build/deb").glob("*.changes")
        self.run_in(self.work, "lintian", "--allow-root", "--fail-on=error,warning", changes)
        packages = sorted((self.clone / "build/packages").glob("*.deb"))
        self.assertEqual(len(packages), 2)
        for package, needed in zip(packages, ("libpq5", "postgresql-")):
            depends = self.run_in(self.work, "dpkg-deb", "--field", package, "Depends").strip()
            self.assertIn(needed, depends)
            self.run_in(self.work, "dpkg-checkbuilddeps", "-I", "-d", depends, "/dev/null")
        self.check_server_dependency(packages[1])

        # The new root is empty, so the dependencies were checked against this machine above.
        root = self.work / "debian-root"
        (root / "var/lib/dpkg").mkdir(parents=True)
        dpkg = ["dpkg", f"--root={root}", f"--log={self.work}/dpkg.log", "--force-depends,not-root"]
        self.run_in(self.work, *dpkg, "--path-include=*", "--install", *packages)
        self.check_manual_and_completion(root)
        self.assertRegex(
            self.query(root, root / "usr/bin/hccc", "cover", "transfers"), f"-\n{DEMO_COVER}$"
        )
        self.run_in(self.work, *dpkg, "--purge", *(p.name.split("_")[0] for p in packages))
        self.assertEqual([path for path in root.glob("usr/**/*") if path.is_file()], [])

    def test_pgxn_archive_installs(self) -> None:
        archive = self.clone / self.run_in(self.clone, "make", "-s", "dist").strip()
        self.assertTrue(zipfile.is_zipfile(archive))
        self.run_in(self.work, "unzip", archive)
        source = self.work / archive.stem
        meta = json.loads((source / "META.json").read_text())
        required = {"name", "version", "abstract", "maintainer", "license", "provides", "meta-spec"}
        self.assertLessEqual(required, set(meta))
        self.assertEqual(archive.stem, f"{meta['name']}-{meta['version']}")
        for key in ("file", "docfile"):
            self.assertTrue((source / meta["provides"]["hccc"][key]).is_file())

        stage = self.work / "from-archive"
        self.run_in(source, "make", "LAUNCHER=ccache")
        self.run_in(source, "make", "install", f"DESTDIR={stage}")
        version = "SELECT extversion FROM pg_extension WHERE extname = 'hccc'"
        cover = "SELECT hccc_cover('transfers', 5)"
        printed = self.query(stage, "psql", "-XAt", "-c", version, "-c", cover)
        self.assertRegex(printed, f"^{meta['version']}\n{DEMO_COVER}$")

    def test_one_command_freezes_a_release(self) -> None:
        clone = self.work / "release"
        self.run_in(self.work, "git", "clone", self.clone, clone)
        version = re.findall(r"default_version = '(.*)'", (clone / "hccc.control").read_text())[0]
        self.run_in(clone, "make", "freeze", "ARGS=99.0.0")
        frozen = clone / "test/upgrade/released"
        parts = sorted((clone / "sql/extension").glob("*.sql"))
        whole = "".join(part.read_text() for part in parts)
        self.assertEqual((frozen / f"hccc--{version}.sql").read_text(), whole)
        for folder in (frozen, clone / "sql/extension/released"):
            checked = self.run_in(folder, "sha256sum", "--check", "SHA256SUMS")
            self.assertEqual(checked.count(f"--{version}.sql: OK"), 1)
        self.run_in(clone, "make", "sql-scripts")
        self.assertTrue((clone / f"build/extension/hccc--{version}--99.0.0.sql").exists())
        self.assertEqual(self.run_in(clone, "dpkg-parsechangelog", "-S", "Version"), "99.0.0-1\n")


if __name__ == "__main__":
    unittest.main()
