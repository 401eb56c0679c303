"""What changes a model's stiffness or mass is used, or is named with its line."""

import re

import pytest

import fe_vbi
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.formats import read_mesh
from tests.imported.test_connections import ABAQUS, CANTILEVER, NASTRAN, SAP, mesh_of, sag

ABAQUS_SHELL = f"""{ABAQUS}*Element, type=S3, elset=plate
9,2,3,5
*Material, name=m
*Elastic
2e11, 0.3
*Shell General Section, elset=plate, material=m"""
NULL_AREA = f"""{SAP}TABLE: "CONNECTIVITY - AREA"
 Area=1 Joint1=2 Joint2=3 Joint3=5
TABLE: "AREA SECTION ASSIGNMENTS"
 Area=1 Section=None
"""
SLAB = NULL_AREA.replace("Section=None", "Section=slab") + (
    'TABLE: "AREA SECTION PROPERTIES"\n Section=slab Material=S Thickness=0.02'
)
MODIFIERS = 'TABLE: "AREA STIFFNESS MODIFIERS"\n Area=1'
BARRIERS = f"""{SAP}TABLE: "MASS SOURCE"
 MassSource=M Elements=Yes Masses=Yes Loads=Yes IsDefault=Yes LoadPat=Barrier Multiplier=1
TABLE: "BRIDGE OBJECT DEFINITIONS 26 - LINE LOADS"
 BridgeObj=B LoadPat="""


def stated(folder, suffix, text):
    (path := folder / f"a{suffix}").write_text(text + "\n")
    return read_mesh(path).stated


@pytest.mark.parametrize("typed", ["PARAM,WTMASS,0.1", "  param wtmass 0.1 $ weights"])
def test_a_parameter_in_the_case_control_scales_the_mass(tmp_path, typed):
    text = f"SOL 103\nCEND\n{typed}\nBEGIN BULK\n{NASTRAN}PARAM,WTMASS,1."
    assert stated(tmp_path, ".bdf", text).materials["material 1"].density == pytest.approx(785)


def test_a_frames_modifiers_may_be_spelt_as_a_sections(tmp_path):
    mesh = mesh_of(tmp_path, ".s2k", 'TABLE: "FRAME PROPERTY MODIFIERS"\n Frame=1 I3Mod=0.5')
    assert sag(mesh) == pytest.approx(2 * CANTILEVER, rel=1e-3)


def test_an_areas_mass_modifier_may_be_spelt_as_a_sections(tmp_path):
    sections = stated(tmp_path, ".s2k", f"{SLAB}\n{MODIFIERS} MMod=3").sections.values()
    assert [section.mass_factor for section in sections if section.name == "slab"] == [3]


def test_shear_modifiers_are_not_named_on_a_thin_shell_which_has_no_use_for_them(tmp_path):
    text = f"{SLAB} Type=Shell-Thin V13Mod=0.1\nEND TABLE DATA"
    assert stated(tmp_path, ".s2k", text).notes == []


def test_a_selected_set_is_not_missed_if_it_is_there_or_is_skipped(tmp_path):
    text = f"CEND\nSPC = 1\nMPC = 7\nBEGIN BULK\n{NASTRAN}SPC1,1,3,3"
    (path := tmp_path / "a.bdf").write_text(text)
    assert read_mesh(path, skip=["MPC"]).stated.notes == []


def test_equations_in_a_file_of_their_own_are_refused(tmp_path):
    with pytest.raises(InputError, match="line 22: input= is not read"):
        stated(tmp_path, ".inp", f"{ABAQUS}*Equation, input=ties.inp")


NAMED = {
    "line 27: .*membrane": (".inp", f"{ABAQUS_SHELL}, membrane only\n0.02"),
    "line 29: .*shear": (".inp", f"{ABAQUS_SHELL}\n0.02\n*Transverse Shear Stiffness\n1e6,1e6,0"),
    "line 3: .*normals": (".inp", ABAQUS.replace("2,6,0,0", "2,6,0,0,0,1,0")),
    "line 11: .*ZOFFS": (".bdf", f"{NASTRAN}CTRIA3,9,7,2,3,5\nPSHELL,7,1,.02,1\n,,,,,TOP"),
    "line 10: .*CM1": (".bdf", f"{NASTRAN}PARAM,CM1,1.2"),
    "line 3: SPC set 77 is selected": (".bdf", f"SOL 103\nCEND\nSPC = 77\nBEGIN BULK\n{NASTRAN}"),
    "line 3: MPC set 77 is selected": (".bdf", f"SOL 103\nCEND\nMPC = 77\nBEGIN BULK\n{NASTRAN}"),
    "line 10: SPC set 77 is selected": (".bdf", f"{NASTRAN}SPCADD,9,1,77"),
    "line 30: .*v13, v23": (".s2k", f"{SLAB} Type=Shell-Thick V13Mod=0.1"),
    "line 32: .*v13, v23": (".s2k", f"{SLAB} Type=Shell-Thick\n{MODIFIERS} v23=1000"),
    "line 28: .*LINE LOADS.* count as mass": (".s2k", f"{BARRIERS}Barrier"),
    "line 30: .*added mass": (
        ".s2k",
        f'{NULL_AREA}TABLE: "AREA ADDED MASS ASSIGNMENTS"\n Area=1 MassPerArea=200',
    ),
    "line 30: .*spring": (
        ".s2k",
        f'{NULL_AREA}TABLE: "AREA SPRING ASSIGNMENTS"\n'
        ' Area=1 Type=Simple Stiffness=1e6 Face=Bottom Dir1Type="Object Axes" Dir=3',
    ),
}


@pytest.mark.parametrize("message", NAMED)
def test_what_is_left_out_is_named(tmp_path, message):
    found = stated(tmp_path, *NAMED[message])
    assert re.search(message, "\n".join([*found.notes, *found.faults.values()]))


def test_a_bridges_loads_that_are_no_mass_pass_without_a_word(tmp_path):
    assert not stated(tmp_path, ".s2k", f"{BARRIERS}Wind\nEND TABLE DATA").notes


def test_a_material_of_the_file_must_be_given_to_be_fitted(tmp_path):
    (path := tmp_path / "a.s2k").write_text(SAP)
    measured = {"frequencies": ["3 Hz"], "vary": ["bridge.materials.S.E"]}
    project = fe_vbi.Project(bridge={"type": "mesh", "file": path}, calibration=measured)
    with pytest.raises(InputError, match="Give the whole entry"):
        fe_vbi.calibrate(project)
