"""The public builder: what it joins, what it refuses, and its answers against beam theory."""

import shutil
import subprocess
import sys

import numpy as np
import pytest

import fe_vbi
from checks.built_types import influence_of, under_patch
from fe_vbi.bridge import Location
from fe_vbi.bridge.frames import shell_areas
from tests.conftest import ROOT

SPAN, DEPTH, WEB, WIDTH, FLANGE = 12.0, 0.8, 0.012, 0.3, 0.02
SECTION = {
    "web": {"depth": DEPTH, "thickness": WEB},
    "flange": {"width": WIDTH, "thickness": FLANGE},
}
AREA = DEPTH * WEB + 2 * WIDTH * FLANGE
INERTIA = (WIDTH * (DEPTH + 2 * FLANGE) ** 3 - (WIDTH - WEB) * DEPTH**3) / 12


def two_girders(*, in_plates, bearings=True, **keys):
    """Each part is drawn to the face of the next, as on a drawing, under z = 0."""
    bridge, bottom = fe_vbi.Builder(SPAN, **keys), -DEPTH - 2 * FLANGE
    for number, y in enumerate((-0.75, 0.75), 1):
        name = f"girder {number}"
        if in_plates:
            bridge.plate(f"{name} web", (y, -FLANGE), (y, bottom + FLANGE), thickness=WEB)
            for which, z in (("top", -FLANGE / 2), ("bottom", bottom + FLANGE / 2)):
                tips = (y - WIDTH / 2, z), (y + WIDTH / 2, z)
                bridge.plate(f"{name} {which} flange", *tips, thickness=FLANGE)
        else:
            bridge.member(name, (0, y, bottom / 2), (SPAN, y, bottom / 2), section=SECTION)
        if bearings:
            bridge.bearing((0, y, bottom), x="fixed")
            bridge.bearing((SPAN, y, bottom))
    return bridge


def with_slab(**keys):
    bridge = two_girders(**keys)
    bridge.deck((-1.2, 1.2), thickness=0.2, top=0.2)
    return bridge


@pytest.mark.parametrize("in_plates", [True, False])
def test_girders_that_touch_a_slab_act_with_it_as_beam_theory_says(in_plates):
    slab, lever = 1.2 * 0.2 * 30 / 200, DEPTH / 2 + FLANGE + 0.1
    axis = slab * lever / (slab + AREA)
    inertia = INERTIA + slab * 0.2**2 / 12 + AREA * axis * lever
    group = "girder 1 bottom flange" if in_plates else "girder 1"
    underside = Location(name="s", group=group, x=4, face="bottom")
    stress = under_patch(influence_of(with_slab(in_plates=in_plates), [underside]), 8, 0)[0]
    assert stress == pytest.approx(4 / 3 / 2 * (axis + DEPTH / 2 + FLANGE) / inertia, rel=0.02)


def test_an_open_deck_shares_a_wheel_by_the_lever_rule_and_each_face_has_its_sign():
    bridge = two_girders(in_plates=False)
    bridge.open_deck(["girder 1", "girder 2"])
    for x in (0, SPAN):
        bridge.member("cross girder", (x, -0.75, -0.42), (x, 0.75, -0.42), section="HEB100")
    faces = [Location(name=f, group="girder 2", x=5, face=f) for f in ("bottom", "top")]
    stresses = under_patch(influence_of(bridge, faces), 5, 0.375, (0, 0))
    expected = 0.75 * 5 * 7 / SPAN * (DEPTH / 2 + FLANGE) / INERTIA
    assert stresses == pytest.approx([expected, -expected], rel=0.005)


def test_a_cross_plate_fills_its_outline_less_its_opening_and_shares_the_webs_nodes():
    bridge = with_slab(in_plates=True)
    corners = [(-0.744, -0.82), (0.744, -0.82), (0.744, -0.02), (-0.744, -0.02)]
    hole = [(-0.3, -0.6), (0.3, -0.6), (0, -0.2)]
    bridge.cross_plate("diaphragm", 5.1, corners, thickness=0.01, openings=[hole])
    mesh = bridge.structure().mesh
    plate, web = (mesh.shells[mesh.groups[name].shells] for name in ("diaphragm", "girder 1 web"))
    assert shell_areas(mesh.points[plate]).sum() == pytest.approx(1.5 * 0.82 - 0.12)
    assert set(web[np.isclose(mesh.points[web, 0], 5.1)]) <= set(plate.ravel())


def test_the_mesh_is_graded_down_where_asked():
    bridge = with_slab(in_plates=True)
    bridge.refine("20 mm", x=[5, 5.1])
    x = np.unique(bridge.structure().mesh.points[:, 0].round(6))
    lengths = np.diff(x)
    assert lengths[(x[:-1] >= 5) & (x[1:] <= 5.1)].max() <= 0.0205
    assert lengths.max() > 0.35
    assert np.abs(np.diff(np.log(lengths))).max() < np.log(1.5)


def test_a_builder_stands_as_a_project_s_bridge_and_is_saved_with_it(tmp_path):
    project = fe_vbi.Project(bridge=with_slab(in_plates=True, skew="15 deg", damping="1 %"))
    project.save(tmp_path / "built.toml")
    loaded = fe_vbi.load(tmp_path / "built.toml").bridge
    assert loaded.structure([]).key == project.bridge.structure([]).key
    assert loaded.damping.ratio == 0.01


def loose_plate(bridge):
    bridge.plate("walkway", (2, -0.5), (3, -0.5), thickness=0.01, start=2, end=4)


REFUSALS = [
    (loose_plate, '"walkway" at x = 2 m, y = 2 m, z = -0.5 m touches nothing'),
    (
        lambda b: b.member("strut", (3, 2, 1), (3, 3, 1), section="HEB200"),
        '"strut" at x = 3 m, y = 2 m, z = 1 m touches nothing',
    ),
    (
        lambda b: b.member("hanger", (3, 0, 0.1), (3, 0, 4), section={"area": 0.002}),
        '"hanger" at x = 3 m, y = 0 m, z = 4 m touches nothing',
    ),
    (
        lambda b: b.plate("web", (1, -1), (1, -1), thickness=0.01),
        '"web" has no area: both its edges are at y = 1 m, z = -1 m',
    ),
    (
        lambda b: b.plate("cover", (0, 0), (1, 0), thickness=0.01, start=5, end=5),
        '"cover" has no area: it starts at x = 5 m',
    ),
    (
        lambda b: b.cross_plate("gusset", 2, [(0, 0), (1, 1), (2, 2)], thickness=0.01),
        '"gusset" at x = 2 m, y = 0 m, z = 0 m has no area',
    ),
    (
        lambda b: b.cross_plate("gusset", 2, [(0, 0), (1, 1), (1, 0), (0, 1)], thickness=0.01),
        "crosses itself",
    ),
    (
        lambda b: b.bearing((6, 0.75, -1)),
        'bearing at x = 6 m, y = 0.75 m, z = -1 m touches nothing. "girder 2',
    ),
    (lambda b: b.deck((0, 2), thickness=0.2, top=0.2), "lie in the same place"),
    (
        lambda b: b.deck((3, 5), thickness=0.2, name="footway"),
        '"footway" at x = 0 m, y = 3 m, z = -0.1 m has no support',
    ),
    (lambda b: b.tie("girder 1 wbe", "deck"), 'Did you mean "girder 1 web"'),
    (lambda b: b.tie("girder 1 web", "deck"), "no side of it faces"),
    (lambda b: b.line_mass(4, 300), "y = 4 m is off the deck"),
]


@pytest.mark.parametrize(("slip", "says"), REFUSALS)
def test_a_slip_is_refused_with_its_name_and_place(slip, says):
    def build():
        bridge = with_slab(in_plates=True, mesh_size=2)
        slip(bridge)
        bridge.structure()

    with pytest.raises(fe_vbi.InputError, match=says):
        build()


def test_a_bridge_needs_a_deck_and_bearings():
    with pytest.raises(fe_vbi.InputError, match="has no deck"):
        two_girders(in_plates=True).structure()
    with pytest.raises(fe_vbi.InputError, match=r'deck "deck" at .* Give the bridge bearings'):
        with_slab(in_plates=False, bearings=False).structure()


def test_a_plate_that_just_misses_another_and_a_free_end_are_questioned():
    bridge = with_slab(in_plates=True, mesh_size=2)
    bridge.plate("rib", (0, 0), (0, -0.3), thickness=0.01)
    bridge.plate("shelf", (0, -0.3), (0.73, -0.3), thickness=0.01)
    bridge.member("bracket", (6, 0.75, -0.4), (6, 2, -0.4), section="HEB200")
    with pytest.warns(fe_vbi.EngineeringWarning) as caught:
        bridge.structure()
    miss, free = (str(each.message) for each in caught)
    assert '"shelf" at y = 0.73 m, z = -0.3 m stops just short of "girder 2 web"' in miss
    assert '"bracket" at x = 6 m, y = 2 m, z = -0.4 m touches nothing' in free


@pytest.mark.slow
def test_the_truss_type_rebuilds_a_frame_that_was_meshed_by_hand(shared, tmp_path, monkeypatch):
    shutil.copytree(shared / "cases/measured/lerelva", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    subprocess.run([sys.executable, "make.py"], check=True, capture_output=True)
    meshed, typed = fe_vbi.load("truss.toml"), fe_vbi.load(ROOT / "models/truss_25m.toml")
    places = [typed.details[0].replace(name=d.name, x=d.point[0]) for d in meshed.details]
    ours, theirs = (
        [detail.max_range for detail in fe_vbi.run(p).details]
        for p in (typed.replace(details=places), meshed)
    )
    assert ours == pytest.approx(theirs, rel=0.03)
