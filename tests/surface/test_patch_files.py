import codecs
from math import comb

import bpy
import numpy as np
import pytest
import scenes

import limitline
from limitline import files
from limitline.errors import LimitlineError
from limitline.surface.splines import patch_files

POINTS = [(x, y, x * y % 3 / 2) for y in range(4) for x in range(4)]
BPT = "1\n3 3\n" + "".join("{} {} {}\n".format(*point) for point in POINTS)
INDICES = ",".join(map(str, range(1, 17)))
INDEXED = f"1\n{INDICES}\n16\n" + "".join("{},{},{}\n".format(*point) for point in POINTS)
SPELLINGS = {
    "plain": str.encode,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "tabs": lambda text: text.replace(" ", "\t").replace(",", ",\t").encode(),
    "comments": lambda text: ("# Bézier\n" + text.rstrip()).encode("latin-1"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("text", [BPT, INDEXED], ids=["bpt", "indexed"])
def test_every_spelling_gives_the_same_patch(tmp_path, text, spelling):
    (path := tmp_path / "patch").write_bytes(SPELLINGS[spelling](text))
    (patch,) = patch_files.parse(files.read_text(path))
    assert patch.reshape(16, 4).tolist() == [[*point, 1] for point in POINTS]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("", 1),
        ("teapot\n" + BPT, 1),
        ("1\n0 3\n", 2),
        (BPT.replace("1 0 0.0", "1 0"), 4),
        (BPT.replace("1 0 0.0", "1 0 nan"), 4),
        (BPT.replace("1 0 0.0", "1 0 1e99"), 4),
        (BPT.replace("1 0 0.0", "1 0 0,5"), 4),
        (BPT.replace("1 0 0.0", "1 0 0 -1"), 4),
        (BPT.replace("1\n", "999999999\n", 1), 19),
        (BPT + "\n1 2 3\n", 20),
        (INDEXED.replace(",16\n", ",17\n"), 2),
        (INDEXED.replace("\n1,2,", "\n0,2,", 1), 2),
        (INDEXED.replace(",16\n", "\n"), 2),
    ],
)
def test_damage_is_reported_with_its_line(text, line):
    with pytest.raises(LimitlineError, match=f"^line {line}: "):
        patch_files.parse(text)


def test_imported_patches_of_any_degree_are_their_bernstein_sums(tmp_path):
    random = np.random.default_rng(0)
    nets = [
        random.uniform(0.5, 2, (u + 1, v + 1, 4))
        for u, v in ((3, 3), (1, 2), (7, 2), (2, 7), (15, 1))
    ]
    lines = [str(len(nets))]
    for net in nets:
        lines += [
            f"{net.shape[0] - 1} {net.shape[1] - 1}",
            *(" ".join(map(str, p)) for p in net.reshape(-1, 4)),
        ]
    (path := tmp_path / "patches.bpt").write_text("\n".join(lines))
    bpy.ops.limitline.import_patches(filepath=str(path))

    def bernstein(count):
        t, i = np.linspace(0, 1, 5)[:, None], np.arange(count)
        return [comb(count - 1, k) for k in i] * t**i * (1 - t) ** (count - 1 - i)

    expected = []
    for net in nets:
        weighted = np.dstack([net[..., :3] * net[..., 3:], net[..., 3]])
        summed = np.einsum("ai,bj,ijc->abc", *map(bernstein, net.shape[:2]), weighted).reshape(
            -1, 4
        )
        expected += list(summed[:, :3] / summed[:, 3:])
    assert bpy.context.object.type == "SURFACE"
    assert (
        scenes.apart(limitline.evaluate(bpy.context.object, 2).positions, np.array(expected)) < 1e-5
    )


def test_a_damaged_file_adds_nothing(tmp_path):
    (path := tmp_path / "bad.bpt").write_text(BPT[:40])
    with pytest.raises(RuntimeError, match=r"bad\.bpt: line \d"):
        bpy.ops.limitline.import_patches(filepath=str(path))
    assert not bpy.data.objects
