"""Sorting a file's pages into parts."""

import pytest
from annotating import Draft
from packages import (
    FRAME,
    assembly,
    block,
    cover,
    titled,
    together,
    view,
    with_balloons,
    with_parts_list,
    write_package,
)
from PIL import Image

from three_view.core import Settings, ThreeViewError, contents, reconstruct
from three_view.core.evidence.views.parts import name_in
from three_view.core.evidence.views.title_block import title_of
from three_view.core.output import write_preview


@pytest.fixture
def listed(tmp_path):
    return lambda *pages: contents(write_package(tmp_path / "set.pdf", *pages))


def volume(source, **settings):
    return pytest.approx(reconstruct(source, Settings(**settings)).solution(0).mesh.volume, 1e-3)


def test_each_page_is_named_as_what_it_is(listed):
    entries = listed(
        cover(),
        titled(with_parts_list(Draft(frame=FRAME))),
        assembly(),
        titled(with_balloons(block(80, 40, 25))),
        titled(block(80, 40, 25), "Hinge assembly"),
        titled(block(80, 40, 25), "Assembly jig", "P-100"),
        b"",
        titled(block(70, 40, 25), number="P-101"),
        titled(block(60, 40, 25)),
    )
    kinds = ["cover", "parts list", *["assembly"] * 3, "part", "unreadable", "part", "part"]
    assert [entry.kind for entry in entries] == kinds
    assert [each.name for each in entries[5:]] == [
        "Assembly jig",
        "set-page-7",
        "P-101",
        "set-page-9",
    ]


@pytest.mark.parametrize(
    ("first", "second", "goes_on"),
    [
        ((), (), True),
        (("Base", "P-1", "1/2"), ("Base", "P-1", "2/2"), True),
        (("Base",), ("Lever",), False),
        (("Base", "P-1"), ("Base", "P-2"), False),
        (("", "", "1/1"), ("", "", "1/1"), False),
        (("Base", "KIT", "1/9"), ("Lever", "KIT", "2/9"), False),
    ],
)
def test_the_title_block_tells_whether_a_view_of_one_width_is_another_parts(
    listed, first, second, goes_on
):
    entries = listed(titled(view(80, 50), *first), titled(view(80, 20), *second))
    assert [entry.pages for entry in entries] == ([(1, 2)] if goes_on else [(1,), (2,)])
    for source in (entries[0], entries[0].path):
        if goes_on:
            assert volume(source) == 80 * 50 * 20
        else:
            pytest.raises(ThreeViewError, reconstruct, source)


def test_words_alone_make_no_assembly_of_a_part(listed):
    noted = titled(block(80, 40, 25)).text("DEBURR BEFORE ASSEMBLY", (150, 150))
    pages = (
        titled(block(80, 40, 25), "Spacer for motor assembly"),
        noted.text("PARTS LIST", (220, 15)),
    )
    assert [entry.kind for entry in listed(*pages)] == ["part", "part"]


def test_whole_parts_stay_apart_under_one_title(listed):
    sizes = [(80, 40, 25), (80, 40, 10), (80, 40, 10)]
    pages = (
        titled(block(*each), "Kit", "KIT", f"{min(n, 2)}/9") for n, each in enumerate(sizes, 1)
    )
    assert [entry.pages for entry in listed(*pages)] == [(1,), (2,), (3,)]


def test_a_lone_view_does_not_take_the_next_part(listed):
    entries = listed(titled(view(80, 50)), titled(block(80, 40, 25)))
    assert [entry.pages for entry in entries] == [(1,), (2,)]


def test_parts_on_one_sheet_are_told_apart_by_their_captions(listed):
    plates = [view(60, 40).text("ITEM 1 t=5", (50, 10)), view(60, 30, at=(120, 70))]
    plates[1].text("ITEM 2 - SHIM, t=2", (150, 50))
    entries = listed(titled(together(*plates), "Clamp"))
    assert [entry.name for entry in entries] == ["Clamp-part-1", "SHIM"]
    assert list(map(volume, entries)) == [12000, 3600]
    assert volume(entries[0].path, part=2) == 3600
    with pytest.raises(ThreeViewError, match="no part 3"):
        volume(entries[0].path, part=3)


def test_or_by_their_sets_of_views(listed):
    entries = listed(titled(together(block(80, 40, 25), block(50, 30, 12, at=(150, 60)))))
    assert list(map(volume, entries)) == [80000, 18000]


@pytest.mark.parametrize(
    ("caption", "name"),
    [("ITEM 2: Base plate 3 OFF", "Base plate"), ("ITEM 1   THICKNESS 3 mm", ""), ("POS 3", "")],
)
def test_a_caption_may_have_a_name(caption, name):
    assert name_in(caption) == name


def test_the_preview_has_the_annotation_of_each_page(listed, tmp_path):
    (entry,) = listed(titled(view(80, 50), "Base"), titled(view(80, 20), "Base"))
    found = reconstruct(entry)
    write_preview(found.drawing, found.solution(0).mesh, (), (), tmp_path / "base.png")
    with Image.open(tmp_path / "base.png") as picture:
        for top in (15, 400):  # the dimensions are blue
            colours = picture.crop((0, top, 860, top + 370)).getcolors(10**6)
            assert sum(count for count, (red, _, blue) in colours if blue - red > 50) > 100


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        (["NAZEV / TITLE: Scale holder"], "Scale holder"),
        (["TITLE Lever"], "Lever"),
        (["Benennung:", "Section plate"], "Section plate"),
        (["TITLE", "SCALE 1:2"], ""),
        (["NAME", "Drafter"], ""),
    ],
)
def test_a_title_follows_its_heading(texts, name):
    draft = Draft()
    for column, words in enumerate(texts):
        draft.text(words, (30 * column, 0))
    assert title_of(draft.sheet()).name == name
