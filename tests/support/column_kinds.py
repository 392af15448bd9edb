import pytest

# Made-up columns of every kind that a sheet has something else to say about.
KINDS = """\
id,section,H_mm,B_mm,D_mm,t_mm,t_web_mm,R_mm,L_mm,ends,fy_MPa,braced,eccentricity_mm,hole_shape,hole_width_mm,\
hole_length_mm,outline_mm,Py_kN,Pcrl_kN,Pcrd_kN,Pcre_kN,stub_factor,P_u_kN,ratio_lab
plain,lipped_c,100,50,12,1.5,,3,1200,fixed,350,,,,,,,,,,,,72,1.05
holed,lipped_c,100,50,12,1.5,,3,2400,pinned,350,,,slotted,38,100,,,,,,0.8,,
braced,lipped_c,100,50,12,1.5,,3,300,fixed,700,true,,,,,,,,,,,,
eccentric,lipped_c,100,50,12,1.5,,3,1200,fixed,350,,5,,,,,,,,,,,
angle,plain_angle,,60,,2,,,2000,fixed,350,,,,,,,,,,,,,
rolled,i_section,200,200,,15,9,,4000,pinned,355,,,,,,,,,,,,,
<b>outline</b>,custom,,,,2,,,900,fixed,350,,,,,,50 0; 0 0; 0 100; 50 100,,,,,,,
loads,tube,,,,,,,,,,,,,,,,180,120,140,600,,,
ratio,lipped_c,,,,,,,,,,,,,,,,,,,,,50,0.9
"""


@pytest.fixture(scope="module")
def kinds_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("explain") / "made_up.csv"
    path.write_text(KINDS, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def kinds(kinds_file):
    from pipelines.ingest.reader import read_path
    from pipelines.stages.buckling import elastic_loads

    read = read_path(kinds_file)
    assert read.rejects.empty, read.rejects["reason"].tolist()
    return read, elastic_loads(read.specimens)
