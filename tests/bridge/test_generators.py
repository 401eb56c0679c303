"""The types of bridge that are built on the builder, against solid models and statics."""

import tomllib
from collections import Counter
from statistics import NormalDist

import numpy as np
import pytest

import fe_vbi
from checks.built_types import influence_of, under_patch
from fe_vbi.analysis.inventory.places import Placer
from fe_vbi.bridge import Location
from fe_vbi.bridge.welds.find import find_welds, sections_of, unclassified
from tests.conftest import ROOT


def model(name, **changes):
    keys = tomllib.loads((ROOT / f"models/{name}.toml").read_text("utf-8"))["bridge"]
    return fe_vbi.Project(bridge=keys | changes).bridge


def kinds(bridge):
    return Counter(weld.kind for weld in find_welds(bridge.structure([])))


MEMBERS = ["bottom_chord", "top_chord", "end_posts", "diagonals", "verticals"]
SLENDER = {"area": 0.01, "inertia_y": 1e-8, "inertia_z": 1e-4, "torsion": 1e-6}


@pytest.mark.parametrize(("pattern", "sign"), [("Pratt", 1), ("Warren", 1), ("Howe", -1)])
def test_a_truss_diagonal_carries_its_panel_s_shear(pattern, sign):
    members = dict.fromkeys(MEMBERS, SLENDER)
    stringers = {"at": [-0.9, 0.9], "section": "HEB400", "pinned": True}
    floor = {"cross_girders": {"section": "HEB600"}, "stringers": stringers}
    bridge = model("truss_25m", pattern=pattern, **members, **floor)
    diagonal = Location(name="d", group="girder 1 diagonal", x=6, quantity="axial force")
    force = under_patch(influence_of(bridge, [diagonal]), 3 * 4.17, 0.0, (0, 0))[0]
    assert force == pytest.approx(sign * 0.25 * np.hypot(4.17, 4) / 4, rel=0.01)


def test_a_pinned_stringer_is_a_simple_span_and_a_continuous_one_is_relieved():
    def moment(pinned):
        stringers = {"at": [-0.75, 0.75], "section": "HEB450", "pinned": pinned}
        at = Location(name="m", group="stringer 1", x=7.5, quantity="moment")
        bridge = model("through_girder_18m", stringers=stringers, mesh_size=0.75)
        return under_patch(influence_of(bridge, [at]), 7.5, -0.75, (0, 0))[0]

    assert moment(True) == pytest.approx(3 / 4, rel=1e-6)
    assert moment(False) < 0.72


COVER = {"width": 0.3, "thickness": 0.02}
SLAB = {"deck": {"thickness": 0.2, "cracked": True}}
GIRDERS = {
    "girders": {"at": [-0.9, 0.9], "web": {"depth": 1, "thickness": 0.012}}
    | {"bottom_flange": {"width": 0.4, "thickness": 0.02}},
    "cross_beams": {"count": 1, "web": {"depth": 0.5, "thickness": 0.012}}
    | {"flange": {"width": 0.2, "thickness": 0.012}},
    "ribs": {"type": "open", "count": 4, "spacing": 0.6, "depth": 0.2, "thickness": 0.012},
}
BOX = {"type": "box", "top_flange": {"width": 3.2, "thickness": 0.02}}
FRAMED = {
    "girders": 2,
    "spacing": 6,
    "diaphragms": {"thickness": 0.014, "opening": [0.6, 0.5]},
    "cross_frames": {"count": 1, "section": "L4x4x1/2"},
    "stiffeners": {"width": 0.15, "thickness": 0.012},
    "flange_stiffeners": {"count": 1, "depth": 0.15, "thickness": 0.014},
    "thicknesses": {"start": 6, "end": 10, "bottom_flange": 0.04},
    "barriers": {"mass": 400},
    **SLAB,
}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        pytest.param("tub_32m", FRAMED, marks=pytest.mark.slow),
        pytest.param("tub_32m", BOX, marks=pytest.mark.slow),
        pytest.param("orthotropic_panel", GIRDERS, marks=pytest.mark.slow),
        ("through_girder_18m", SLAB | {"panels": 2}),
        ("truss_25m", {"verticals": None, "bottom_chord": "HEB300", "top_bracing": "HEB100"}),
    ],
)
def test_each_type_balances_a_wheel_on_two_skew_and_curved_spans(name, changes):
    bridge = model(name, spans=[8, 10], skew="20 deg", radius=-90, mesh_size=1.5, **changes)
    supports = [Location(name=str(x), quantity="reaction", x=x) for x in (0, 8, 18)]
    reactions = under_patch(influence_of(bridge, supports), 4.0, 0.3, (0, 0))
    assert reactions.sum() == pytest.approx(1, abs=1e-4)
    assert reactions[0] > 0.3 < reactions[1]
    assert reactions[2] < 0


def test_the_welds_of_each_type_are_those_of_a_count_by_hand():
    # Five troughs of two walls, each through two inner cross beams.
    assert kinds(model("orthotropic_panel")) == {"rib-to-deck weld": 10, "rib at cross beam": 10}
    # Six diaphragms on three flanges, and four corners.
    tub = {"stiffener toe": 18, "web-to-flange weld": 4, "flange under studs": 2}
    assert kinds(model("tub_32m")) == tub
    # Seven cross girders with two stringers through each, twelve stringers and twelve braces.
    floor = {"member end": 2 * (7 + 12), "gusset": 14, "cross-frame": 12}
    girders = {"stiffener toe": 2 * 7 * 2, "web-to-flange weld": 4}
    assert kinds(model("through_girder_18m")) == floor | girders


@pytest.mark.parametrize("skew", ["0 deg", pytest.param("30 deg", marks=pytest.mark.slow)])
def test_an_orthotropic_bridge_has_every_weld_of_its_cross_beams(skew):
    structure = model("orthotropic_panel", spans=[6], skew=skew, **GIRDERS).structure([])
    welds = find_welds(structure)
    assert unclassified(sections_of(structure).steel, welds) == []
    count = Counter((weld.kind, weld.part) for weld in welds)
    # Three cross beams pass through two girders, at six crossings.
    assert count["stiffener toe", "web"] == 6 * 2  # on each of the two webs
    assert count["stiffener toe", "bottom flange"] == 6 * 2  # on each of the two flanges
    assert count["gusset", "web"] == 6 * 2 - 4  # both flange tips, but for the girders' ends
    assert count["longitudinal stiffener end", "bottom flange"] == 6 * 2  # under the cross beam
    assert count["longitudinal stiffener end", "web"] == 0
    # The girders' webs replace two of the four ribs, which leaves five strips of deck.
    assert count["deck at cross beam", "deck"] == 5
    gusset = next(weld for weld in welds if weld.kind == "gusset" and weld.spots[0].point[0] > 2)
    assert gusset.spots[0].sizes.attached_length == pytest.approx(0.2)


@pytest.mark.slow
def test_the_deck_at_a_cross_beam_agrees_with_a_hot_spot_on_a_fine_mesh():
    bridge = model("orthotropic_panel", spans=[6], **GIRDERS)
    structure = bridge.structure([])
    spots = [s for w in find_welds(structure) if w.kind == "deck at cross beam" for s in w.spots]
    spot = min(spots, key=lambda spot: np.linalg.norm(spot.point[:2] - [3.01, 0]))
    toe = {"point": [*spot.point[:2], -0.007], "group": "deck", "face": "bottom", "direction": "x"}
    fine = influence_of(bridge, [Location(name="toe", hot_spot=True, **toe)])
    found = under_patch(influence_of(structure, [spot]), 3.25, 0.0, (0.4, 0.4))
    # The two extrapolate from elements of different sizes, and differ by 2 %.
    assert found == pytest.approx(under_patch(fine, 3.25, 0.0, (0.4, 0.4)), rel=0.05)


def test_each_end_post_of_a_truss_is_by_default_like_the_top_chord_beside_it():
    chord = ["HEB200", "HEB300", "HEB300", "HEB400"]
    members = model("truss_25m", top_chord=chord, end_posts=None).part_list().members
    posts = [member.section.shape for member in members if member.name == "girder 1 end post"]
    assert posts == ["HEB200", "HEB400"]


def test_a_barrier_is_of_the_decks_concrete():
    deck, barrier = {"thickness": 0.25, "density": 1800}, {"width": 0.3, "height": 1.0}
    masses = model("tub_32m", deck=deck, barriers=barrier).part_list().masses
    assert [each.mass for each in masses] == pytest.approx([540, 540])


def test_a_haunch_weighs_as_concrete_on_the_flanges_under_it():
    deck = {"thickness": 0.25, "haunch": 0.1, "density": 2400}
    flange = {"width": 0.5, "thickness": 0.025}
    tub = model("tub_32m", deck=deck, top_flange=flange, barriers=[]).part_list()
    assert [each.mass for each in tub.masses] == pytest.approx([120, 120])
    stringers = {"at": [-0.9, 0.9], "section": "HEB400"}  # 300 mm wide
    for floor, under in (({"stringers": stringers}, "stringer"), ({"stringers": None}, "cross")):
        floor |= {"cross_girders": {"section": "HEB600"}}
        members = model("truss_25m", deck=deck, **floor).part_list().members
        laden = {(m.name.split()[0], round(m.added_mass)) for m in members if m.added_mass}
        assert laden == {(under, 72)}


def test_a_part_that_contradicts_the_group_is_named():
    bridge = model("through_girder_18m", mesh_size=1.5)
    place = {"name": "d", "x": 7, "group": "girder 1 web"}
    assert bridge.structure([Location(**place, at="web")]).gauges
    with pytest.warns(fe_vbi.EngineeringWarning, match="not at the top flange"):
        bridge.structure([Location(**place, at="top flange")])


@pytest.mark.slow
def test_the_skew_end_of_a_cross_beam_is_no_splice():
    assert "flange splice" not in kinds(
        model("orthotropic_panel", spans=[6], skew="50 deg", **GIRDERS)
    )


def test_a_skew_tub_has_no_splice_at_its_ends_and_its_welds_are_at_their_stations():
    bridge = model("tub_32m", skew="25 deg")
    assert kinds(bridge) == kinds(model("tub_32m"))
    structure = bridge.structure([])
    placer = Placer(bridge, structure, [])
    toes = [weld for weld in find_welds(structure) if weld.kind == "stiffener toe"]
    stations = {round(placer.site(weld, spot).x, 2) for weld in toes for spot in weld.spots}
    assert sorted(stations) == pytest.approx(np.linspace(0, 32, 6))


def test_a_detail_where_two_members_end_reads_both():
    bridge = model("through_girder_18m")
    detail = Location(name="d", kind="member end", group="stringer 1", x=6)
    with pytest.warns(fe_vbi.EngineeringWarning, match="do not cover cleats"):
        pinned = bridge.replace(stringers=bridge.stringers.replace(pinned=True))
        spots = pinned.structure([detail]).listed_spots["d"]
    assert len({reading.beam for spot in spots for reading in spot.read()}) == 2


def test_a_joint_of_two_diagonals_asks_for_a_side_and_reads_both():
    members = dict.fromkeys(MEMBERS, "HEB200")
    bridge = model("truss_25m", spans=[20], panels=4, depth=4, pattern="Pratt", **members)
    detail = Location(name="d", kind="rivet", group="girder 1 diagonal", x=10)
    with pytest.raises(fe_vbi.InputError, match="turns at x = 10 m"):
        bridge.structure([detail])
    spots = bridge.structure([detail.replace(side="after")]).listed_spots["d"]
    assert len({reading.beam for spot in spots for reading in spot.read()}) == 2


def test_a_trough_named_with_an_x_is_read_in_its_bottom():
    bridge = model("orthotropic_panel", spans=[3], deck={"thickness": 0.014}, ribs={
        "count": 2, "spacing": 0.6, "depth": 0.275, "thickness": 0.008,
    })  # fmt: skip
    named = Location(name="named", group="rib 2", x=1.5)
    placed = Location(name="placed", group="rib 2", point=[1.5, 0.3, -0.282])
    found, expected = (
        under_patch(influence_of(bridge, [at]), 1.5, 0.3, (0.4, 0.4)) for at in (named, placed)
    )
    assert found == pytest.approx(expected, rel=0.03)


def test_a_rib_to_deck_weld_agrees_with_a_hot_spot_on_a_fine_mesh():
    bridge = model("orthotropic_panel", spans=[3], deck={"thickness": 0.014}, ribs={
        "count": 2, "spacing": 0.6, "depth": 0.275, "thickness": 0.008,
    })  # fmt: skip
    toe = {"point": [1.5, 0.146, -0.007], "group": "deck", "face": "bottom", "direction": "-y"}
    fine = influence_of(bridge, [Location(name="toe", hot_spot=True, **toe)])
    structure = bridge.structure([])
    weld = next(w for w in find_welds(structure) if abs(w.spots[0].point[1] - 0.15) < 0.01)
    spot = min(
        (spot for spot in weld.spots if spot.name == "deck right"),
        key=lambda spot: abs(spot.point[0] - 1.5),
    )
    found = influence_of(structure, [spot])
    hot_spot = under_patch(fine, 1.5, 0.0, (0.4, 0.4))
    assert under_patch(found, 1.5, 0.0, (0.4, 0.4)) == pytest.approx(hot_spot, rel=0.05)


def test_wander_pools_the_damage_of_evenly_spread_lines():
    bridge = model("through_girder_18m", mesh_size=1.5, modes=1)
    traffic = {"vehicle": {"type": "forces", "axle_loads": [2e5]}, "speed": 20, "lane_centre": 0}
    project = fe_vbi.Project(
        bridge=bridge.replace(stringers=bridge.stringers.replace(at=[-1.2, 1.2])),
        details=[{"name": "s", "group": "stringer 1", "x": 7.5, "category": "EN 36"}],
        road={"smooth": True},
        traffic=traffic | {"wander": 0.2, "trucks_per_day": 100},
    )
    ranges = np.sort(fe_vbi.run(project).samples.ranges[:, 0])
    offsets = [0.2 * NormalDist().inv_cdf((line + 0.5) / 27) for line in range(27)]
    assert ranges / ranges[13] == pytest.approx(1 + np.array(offsets) / 1.2, rel=0.01)


@pytest.mark.parametrize(
    ("name", "changes", "says"),
    [
        ("tub_32m", {"bottom_width": 2.5}, "misses the webs"),
        ("tub_32m", {"girders": 2}, "give a spacing"),
        ("tub_32m", {"bearings": {"girders": 2, "x": "free"}}, "more girders than the 1"),
        ("orthotropic_panel", {"deck": {"thickness": 0.014, "width": 2}}, "beyond the deck"),
        ("through_girder_18m", {"stringers": None}, "at least two stringers"),
        ("through_girder_18m", {"cover_plates": COVER | {"girders": 3}}, "more girders than the 2"),
        ("through_girder_18m", {"cover_plates": [COVER | {"start": 4}, COVER]}, "overhangs"),
        ("truss_25m", {"panels": 8}, "8 of its bottom chord, but the list has 3"),
        ("truss_25m", {"pattern": "Pratt", "verticals": None}, "needs verticals"),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(name, changes, says):
    with pytest.raises(fe_vbi.InputError, match=says):
        model(name, **changes)
