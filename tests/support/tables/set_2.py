"""A third ten made-up tables, as journals and laboratories print or keep them. No figure here was measured.

A language model wrote them and their truths without sight of the reader's code. Each function saves one, and gives its
truth in the terms of `house_styles`.
"""
# ruff: noqa: E501

from datetime import date

from tests.support.tables.saved import xlsx
from tests.support.tables.set_1 import _truth


def _saved(path, content, encoding="utf-8"):
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def copied_from_a_web_page(folder):
    content = """\
Table 2. Measured dimensions and test strengths of fixed-ended lipped channel columns.

Specimen\tWeb\tFlange\tLip\tThickness\t\tRadius\tLength\tExp. ultimate load\tFailure mode
\tBw (mm)\tBf (mm)\tBl (mm)\tt (mm)\tt* (mm)\tri (mm)\tL (mm)\tPExp (kN)\t
LC90L300\t96.4\t36.8\t12.3\t1.51\t1.47\t0.85\t299.6\t109.2\tL
LC90L1000\t96.1\t36.6\t12.5\t1.52\t1.48\t0.85\t1000.4\t97.5\tL+D
LC90L1500\t96.6\t36.9\t12.1\t1.51\t1.47\t0.85\t1499.1\t84.3\tL+F
LC90L2000\t96.2\t36.5\t12.4\t1.5\t1.46\t0.85\t2001.0\t68.7\tL+FT
LC90L2500\t96.3\t36.7\t12.2\t1.52\t1.48\t0.85\t2500.5\t53.9\tFT
Mean\t96.3\t36.7\t12.3\t1.51\t1.47\t0.85\t–\t–\t
COV\t0.002\t0.004\t0.013\t0.006\t0.006\t0.000\t–\t–\t
Note: t* = base metal thickness. Measured 0.2% proof stress σ0.2 = 505 MPa; E = 210 GPa.
"""
    return _saved(folder / "made_up.txt", content), _truth("H B D t L P", [
        (96.4, 36.8, 12.3, 1.47, 299.6, 109.2),
        (96.1, 36.6, 12.5, 1.48, 1000.4, 97.5),
        (96.6, 36.9, 12.1, 1.47, 1499.1, 84.3),
        (96.2, 36.5, 12.4, 1.46, 2001, 68.7),
        (96.3, 36.7, 12.2, 1.48, 2500.5, 53.9),
    ], section="lipped_c", ends="fixed", R=0.85, fy=505, holes=None, hole_width=None, hole_length=None)  # fmt: skip


def stub_column_report(folder):
    content = """\
                         TABLE 3.1
        STUB COLUMN TESTS OF LIPPED CHANNELS, FIXED ENDS

Specimen    Web    Flange    Lip      t     Inside R     L      Fy    Hole Dia.   Pult
  No.      (in.)   (in.)    (in.)   (in.)    (in.)     (in.)   (ksi)    (in.)    (kips)
----------------------------------------------------------------------------------------
  A-1      3.506   1.622    0.493   0.0492   0.094     15.0    47.1      --      11.05
  A-2      3.511   1.618    0.488   0.0493   0.094     15.0    47.1     0.75     10.80
  A-3      3.498   1.625    0.501   0.0491   0.094     15.0    47.1     1.25     10.35
  A-4      3.503   1.620    0.495   0.0492   0.094     15.0    47.1     1.75      9.60
  B-1      3.520   1.631    0.502   0.0751   0.109     15.0    48.5      --      19.85
  B-2      3.517   1.628    0.497   0.0753   0.109     15.0    48.5     1.50     18.10
----------------------------------------------------------------------------------------
One circular hole in the web at mid-height. Dimensions are out-to-out.
"""
    return _saved(folder / "made_up.txt", content), _truth("H B D t R fy P holes hole_width hole_length", [
        (89.0524, 41.1988, 12.5222, 1.24968, 2.3876, 324.74305, 49.152849, None, None, None),
        (89.1794, 41.0972, 12.3952, 1.25222, 2.3876, 324.74305, 48.040793, 1, 19.05, 19.05),
        (88.8492, 41.275, 12.7254, 1.24714, 2.3876, 324.74305, 46.039094, 1, 31.75, 31.75),
        (88.9762, 41.148, 12.573, 1.24968, 2.3876, 324.74305, 42.702927, 1, 44.45, 44.45),
        (89.408, 41.4274, 12.7508, 1.90754, 2.7686, 334.39571, 88.297199, None, None, None),
        (89.3318, 41.3512, 12.6238, 1.91262, 2.7686, 334.39571, 80.512811, 1, 38.1, 38.1),
    ], section="lipped_c", ends="fixed", L=381)  # fmt: skip


def latex_with_grouped_holes(folder):
    content = r"""\begin{table}[htbp]
\centering
\caption{FE results for pin-ended lipped channels with circular web holes ($r_i = 3$~mm, hole spacing $s = 400$~mm)}
\label{tab:fe}
\begin{tabular}{lccccccccc}
\toprule
Model & \multicolumn{5}{c}{Geometry (mm)} & \multicolumn{2}{c}{Holes} & $f_y$ & $N_{u,\mathrm{FE}}$ \\
\cmidrule(lr){2-6}\cmidrule(lr){7-8}
 & $h$ & $b$ & $c$ & $t$ & $L$ & $d_h$ (mm) & $n$ & (MPa) & (kN) \\
\midrule
C150-0.0 & 150 & 65 & 15 & 2.0 & 1200 & -- & -- & 355 & 139.4 \\
C150-0.2 & 150 & 65 & 15 & 2.0 & 1200 & 30 & 3 & 355 & 135.8 \\
C150-0.4 & 150 & 65 & 15 & 2.0 & 1200 & 60 & 3 & 355 & 128.1 \\
C200-0.0 & 200 & 75 & 20 & 2.5 & 1600 & -- & -- & 355 & 205.7 \\
C200-0.2 & 200 & 75 & 20 & 2.5 & 1600 & 40 & 4 & 355 & 200.2 \\
C200-0.4 & 200 & 75 & 20 & 2.5 & 1600 & 80 & 4 & 355 & 190.6 \\
\bottomrule
\end{tabular}
\end{table}
"""
    return _saved(folder / "made_up.tex", content), _truth("H B D t L P holes hole_width hole_length", [
        (150, 65, 15, 2, 1200, 139.4, None, None, None),
        (150, 65, 15, 2, 1200, 135.8, 3, 30, 30),
        (150, 65, 15, 2, 1200, 128.1, 3, 60, 60),
        (200, 75, 20, 2.5, 1600, 205.7, None, None, None),
        (200, 75, 20, 2.5, 1600, 200.2, 4, 40, 40),
        (200, 75, 20, 2.5, 1600, 190.6, 4, 80, 80),
    ], section="lipped_c", ends="pinned", R=3, fy=355)  # fmt: skip


def workbook_with_merged_headings(folder):
    content = xlsx({
        "Read me": [
            ["Stud compression programme"],
            ["Results are on the next sheet"],
        ],
        "Results": [
            ["Structures Laboratory - axial tests on lipped C studs"],
            ["End condition:", "Fixed-fixed"],
            [],
            ["Test ID", "Date", "Measured section (in)", "", "", "", "", "Length (in)", "Web slot (in)", "", "Coupon", "", "Peak load (lbf)", "Remarks"],
            ["", "", "Depth", "Flange", "Lip", "Base thickness", "Inside radius", "", "Width", "Length", "Fy (ksi)", "Fu (ksi)"],
            ["362-24-N", date(2021, 3, 8), 3.64, 1.61, 0.48, 0.0389, 0.078, 24, "", "", 55.2, 71.8, 10150],
            ["362-24-H", date(2021, 3, 9), 3.63, 1.62, 0.47, 0.0391, 0.078, 24, 1.5, 4, 55.2, 71.8, 9820, "one slot at mid-height"],
            ["362-48-N", date(2021, 3, 10), 3.62, 1.6, 0.49, 0.039, 0.078, 48, "", "", 55.2, 71.8, 9240],
            ["362-48-H", date(2021, 3, 11), 3.64, 1.61, 0.48, 0.0388, 0.078, 48, 1.5, 4, 55.2, 71.8, 8960, "one slot at mid-height"],
            ["600-24-N", date(2021, 3, 12), 6.02, 1.62, 0.46, 0.0436, 0.071, 24, "", "", 58.4, 75.9, 11900],
            ["600-24-H", date(2021, 3, 13), 6.03, 1.61, 0.47, 0.0434, 0.071, 24, 1.5, 4, 58.4, 75.9, 11640, "one slot at mid-height"],
        ],
    }, ["A4:A5", "B4:B5", "C4:G4", "H4:H5", "I4:J4", "K4:L4", "M4:M5", "N4:N5"])  # fmt: skip
    return _saved(folder / "made_up.xlsx", content), _truth("H B D t R L fy P holes hole_width hole_length", [
        (92.456, 40.894, 12.192, 0.98806, 1.9812, 609.6, 380.59059, 45.149449, None, None, None),
        (92.202, 41.148, 11.938, 0.99314, 1.9812, 609.6, 380.59059, 43.681536, 1, 38.1, 101.6),
        (91.948, 40.64, 12.446, 0.9906, 1.9812, 1219.2, 380.59059, 41.101568, None, None, None),
        (92.456, 40.894, 12.192, 0.98552, 1.9812, 1219.2, 380.59059, 39.856066, 1, 38.1, 101.6),
        (152.908, 41.148, 11.684, 1.10744, 1.8034, 609.6, 402.65381, 52.933837, None, None, None),
        (153.162, 40.894, 11.938, 1.10236, 1.8034, 609.6, 402.65381, 51.777299, 1, 38.1, 101.6),
    ], section="lipped_c", ends="fixed")  # fmt: skip


def european_export(folder):
    content = """\
Specimen;Profile;h [mm];b [mm];t_cor [mm];r_int [mm];L [m];Supports;f_yb [N/mm²];N_u,test [kN];N_b,Rk [kN]
U-01;plain channel;100,3;50,2;1,96;3,0;0,8;hinged;382;78,4;67,4
U-02;plain channel;100,1;49,8;1,97;3,0;1,2;hinged;382;61,2;52,6
U-03;plain channel;99,8;50,1;1,95;3,0;1,6;hinged;382;45,9;39,5
U-04;plain channel;140,2;60,3;2,94;4,5;1,2;hinged;401;151,3;130,1
U-05;plain channel;139,9;59,8;2,96;4,5;1,8;hinged;401;108,6;93,4
"""
    return _saved(folder / "made_up.csv", content, "cp1252"), _truth("H B t R L fy P", [
        (100.3, 50.2, 1.96, 3, 800, 382, 78.4),
        (100.1, 49.8, 1.97, 3, 1200, 382, 61.2),
        (99.8, 50.1, 1.95, 3, 1600, 382, 45.9),
        (140.2, 60.3, 2.94, 4.5, 1200, 401, 151.3),
        (139.9, 59.8, 2.96, 4.5, 1800, 401, 108.6),
    ], section="plain_c", ends="pinned", D=None, holes=None, hole_width=None, hole_length=None)  # fmt: skip


def script_with_a_line_of_units(folder):
    content = """\
# Abaqus parametric study, GMNIA, outside dimensions
# units: N, mm, MPa
job,shape,bc,web,flange,lip,thk,r_in,length,E,nu,fy,imp_amp,RF_max,U3_at_max
Job-1,lipped_Z,fixed-fixed,120,50,15,1.2,2,1000,203000,0.3,350,0.408,64210.5,1.20
Job-2,lipped_Z,fixed-fixed,120,50,15,1.2,2,2000,203000,0.3,350,0.408,55873.2,2.40
Job-3,lipped_Z,fixed-fixed,120,50,15,1.6,2,1000,203000,0.3,350,0.544,102388.0,1.20
Job-4,lipped_Z,fixed-fixed,120,50,15,1.6,2,2000,203000,0.3,350,0.544,88514.7,2.40
Job-5,lipped_Z,fixed-fixed,160,60,18,1.6,2,1500,203000,0.3,450,0.544,119032.9,1.80
Job-6,lipped_Z,fixed-fixed,160,60,18,1.6,2,3000,203000,0.3,450,0.544,88790.1,3.60
"""
    return _saved(folder / "made_up.csv", content), _truth("H B D t L fy P", [
        (120, 50, 15, 1.2, 1000, 350, 64.2105),
        (120, 50, 15, 1.2, 2000, 350, 55.8732),
        (120, 50, 15, 1.6, 1000, 350, 102.388),
        (120, 50, 15, 1.6, 2000, 350, 88.5147),
        (160, 60, 18, 1.6, 1500, 450, 119.0329),
        (160, 60, 18, 1.6, 3000, 450, 88.7901),
    ], section="lipped_z", ends="fixed", R=2, holes=None, hole_width=None, hole_length=None)  # fmt: skip


def compiled_in_markdown(folder):
    content = """\
**Table 4.** Lipped channel column tests used in the assessment

| Source | Test | Section H×B×D×t (mm) | *L* (mm) | B.C. | *f*<sub>y</sub> (MPa) | *P*<sub>test</sub> (kN) | *P*<sub>test</sub>/*P*<sub>DSM</sub> |
|:--|:--|:-:|--:|:-:|--:|--:|--:|
| Series A | A1 | 150×50×15×1.5 | 1000 | F-F | 345 | 86.1 | 1.00 |
|  | A2 | 150×50×15×1.5 | 2000 | F-F | 345 | 71.8 | 1.01 |
|  | A3 | 150×50×15×1.5 | 2000 | P-P | 345 | 41.0 | 1.03 |
| Series B | B1 | 100×45×12×1.2 | 900 | P-P | 420 | 52.6 | 1.04 |
|  | B2 | 100×45×12×1.2 | 1500 | P-P | 420 | 35.3 | 1.05 |
|  | B3 | 100×45×12×1.2 | 1500 | F-F | 420 | 57.9 | 1.06 |

F-F: both ends fixed; P-P: both ends pinned. The inside bend radius is 2.0 mm for all specimens.
"""
    return _saved(folder / "made_up.md", content), _truth("ends H B D t L fy P", [
        ("fixed", 150, 50, 15, 1.5, 1000, 345, 86.1),
        ("fixed", 150, 50, 15, 1.5, 2000, 345, 71.8),
        ("pinned", 150, 50, 15, 1.5, 2000, 345, 41),
        ("pinned", 100, 45, 12, 1.2, 900, 420, 52.6),
        ("pinned", 100, 45, 12, 1.2, 1500, 420, 35.3),
        ("fixed", 100, 45, 12, 1.2, 1500, 420, 57.9),
    ], section="lipped_c", R=2, holes=None, hole_width=None, hole_length=None)  # fmt: skip


def turned_workbook(folder):
    content = xlsx({
        "Summary": [
            ["Table 5.3 Hat section columns, fixed ends"],
            ["Specimen", "Unit", "H1", "H2", "H3", "H4"],
            ["Web depth, h", "mm", 80.4, 80.1, 80.3, 79.8],
            ["Flange width, b", "mm", 60.2, 60.5, 59.9, 60.1],
            ["Lip length, d", "mm", 20.1, 19.8, 20.3, 20],
            ["Thickness, t", "mm", 1.18, 1.19, 1.48, 1.47],
            ["Inner radius, ri", "mm", 2.4, 2.4, 3, 3],
            ["Column length, L", "mm", 600, 1200, 600, 1200],
            ["Yield stress, fy", "MPa", 312, 312, 334, 334],
            ["Ultimate load, Pu", "kN", 66.3, 60.7, 97.4, 88.2],
            ["Failure mode", "-", "D", "D+FT", "D", "FT"],
        ],
    })  # fmt: skip
    return _saved(folder / "made_up.xlsx", content), _truth("H B D t R L fy P", [
        (80.4, 60.2, 20.1, 1.18, 2.4, 600, 312, 66.3),
        (80.1, 60.5, 19.8, 1.19, 2.4, 1200, 312, 60.7),
        (80.3, 59.9, 20.3, 1.48, 3, 600, 334, 97.4),
        (79.8, 60.1, 20, 1.47, 3, 1200, 334, 88.2),
    ], section="hat", ends="fixed", holes=None, hole_width=None, hole_length=None)  # fmt: skip


def both_sides_measured(folder):
    content = """\
Table 1 Measured dimensions and ultimate loads of pin-ended lipped channels with one rectangular web hole,,,,,,,,,,,,
Specimen,L/mm,Le/mm,h/mm,b1/mm,b2/mm,a1/mm,a2/mm,t/mm,Hh/mm,Lh/mm,Pt/kN,Failure mode
C1-600-R1,600,690,141.2,50.6,50.1,15.3,14.8,1.93,40,80,98.52,L+F
C1-600-R2,600,690,140.7,50.3,50.8,15.1,15.4,1.94,60,80,94.17,L+F
C1-1200-R1,1200,1290,140.9,49.9,50.4,14.9,15.2,1.92,40,80,76.3,L+F
C1-1200-R2,1200,1290,141.1,50.2,50.5,15.0,15.6,1.93,60,80,72.84,L+F
"Note: a1 and a2 are the lip widths; Hh and Lh are the height and length of the hole; Le is the distance between the knife edges; fy = 295 MPa; inner radius 2 mm.",,,,,,,,,,,,
"""
    return _saved(folder / "made_up.csv", content), _truth("H B D t L P hole_width KL", [
        (141.2, 50.35, 15.05, 1.93, 600, 98.52, 40, 690),
        (140.7, 50.55, 15.25, 1.94, 600, 94.17, 60, 690),
        (140.9, 50.15, 15.05, 1.92, 1200, 76.3, 40, 1290),
        (141.1, 50.35, 15.3, 1.93, 1200, 72.84, 60, 1290),
    ], section="lipped_c", ends="pinned", R=2, fy=295, holes=1, hole_length=80)  # fmt: skip


def wall_studs(folder):
    content = xlsx({
        "Data": [
            ["Specimen", "Stud", "Depth", "Flange", "Lip", "Measured t", "Inside bend radius", "Height", "Ends", "Yield", "Punchout (W x L)", "Punchout spacing", "No. of punchouts", "Failure load"],
            ["", "", "in", "in", "in", "in", "in", "ft", "", "ksi", "in", "in o.c.", "", "kip"],
            ["S1", "362S162-54", 3.625, 1.625, 0.5, 0.0561, 0.0849, 4, "Pinned", 53.8, "1.5 x 4", 24, 2, 9.42],
            ["S2", "362S162-54", 3.625, 1.625, 0.5, 0.0558, 0.0849, 8, "Pinned", 53.8, "1.5 x 4", 24, 4, 3.51],
            ["S3", "600S162-43", 6, 1.625, 0.5, 0.0447, 0.0712, 4, "Pinned", 41.2, "1.5 x 4", 24, 2, 6.88],
            ["S4", "600S162-43", 6, 1.625, 0.5, 0.0449, 0.0712, 8, "Pinned", 41.2, "1.5 x 4", 24, 4, 3.64],
            ["S5", "600S162-43", 6, 1.625, 0.5, 0.0448, 0.0712, 8, "Pinned", 41.2, "None", "", 0, 3.85],
            [],
            ["Lipped C studs. Punchouts are slots with round ends, centered in the web."],
        ],
    })  # fmt: skip
    return _saved(folder / "made_up.xlsx", content), _truth("H t R L fy P holes hole_width hole_length", [
        (92.075, 1.42494, 2.15646, 1219.2, 370.93793, 41.902247, 2, 38.1, 101.6),
        (92.075, 1.41732, 2.15646, 2438.4, 370.93793, 15.613258, 4, 38.1, 101.6),
        (152.4, 1.13538, 1.80848, 1219.2, 284.06399, 30.603765, 2, 38.1, 101.6),
        (152.4, 1.14046, 1.80848, 2438.4, 284.06399, 16.191527, 4, 38.1, 101.6),
        (152.4, 1.13792, 1.80848, 2438.4, 284.06399, 17.125653, None, None, None),
    ], section="lipped_c", ends="pinned", B=41.275, D=12.7)  # fmt: skip


STYLES = (
    copied_from_a_web_page, stub_column_report, latex_with_grouped_holes, workbook_with_merged_headings,
    european_export, script_with_a_line_of_units, compiled_in_markdown, turned_workbook, both_sides_measured, wall_studs,
)  # fmt: skip
