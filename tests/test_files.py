import errno
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.files import remove_abandoned, replacing, write_set
from rkice.machine import machine_bytes


def failing_at(call, code):
    calls = iter(range(100))

    def fsync(_):
        if next(calls) == call:
            raise OSError(code, os.strerror(code))

    return fsync


@given(count=st.integers(1, 4), data=st.data())
def test_a_full_disk_leaves_every_old_file_and_names_the_one_that_failed(
    tmp_path_factory, count, data
):
    folder, failing = tmp_path_factory.mktemp("set"), data.draw(st.integers(0, count - 1))
    files = [folder / str(number) for number in range(count)]
    write_set(dict.fromkeys(files, b"old"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", failing_at(failing, errno.ENOSPC))
        with pytest.raises(OSError, match="No space") as raised:
            write_set(dict.fromkeys(files, b"new"))
    assert raised.value.filename == str(files[failing])
    assert {file: file.read_bytes() for file in folder.iterdir()} == dict.fromkeys(files, b"old")


@pytest.mark.parametrize("code", [errno.EINVAL, errno.ENOTSUP, errno.ENOSYS])
def test_a_folder_without_sync_permissions_or_links_is_written(tmp_path, monkeypatch, code):
    monkeypatch.setattr(os, "fsync", failing_at(0, code))
    for name in ("chmod", "link", "symlink"):
        monkeypatch.delattr(os, name)
    write_set({tmp_path / "new/file": b"whole"})
    assert [file.read_bytes() for file in (tmp_path / "new").iterdir()] == [b"whole"]


def test_only_the_partial_files_of_dead_writers_are_removed(tmp_path):
    dead, users = tmp_path / "data/.runs.csv.99999999.partial", tmp_path / ".thesis.partial"
    write_set(dict.fromkeys([dead, users], b""))
    with replacing(tmp_path / "alive") as partial:
        partial.write_text("whole")
        remove_abandoned(tmp_path)
    assert {file.name for file in tmp_path.rglob("*")} == {"data", users.name, "alive"}


@pytest.mark.parametrize(
    ("groups", "limits"),
    [
        ("0::/", {"memory.max": "5000"}),
        ("0::/job/step", {"job/step/memory.max": "max", "job/memory.max": "5000"}),
        ("3:cpu:/a\n2:memory:/docker/x", {"memory/memory.limit_in_bytes": "5000"}),
    ],
)
def test_the_memory_is_the_least_limit_of_the_control_groups(tmp_path, groups, limits):
    write_set({tmp_path / "sys/fs/cgroup" / name: text.encode() for name, text in limits.items()})
    write_set({tmp_path / "proc/self/cgroup": groups.encode()})
    assert machine_bytes(tmp_path) == 5000 < machine_bytes(tmp_path / "no groups")
