"""Ten more made-up tables, as papers, theses and laboratories print or keep them. No figure here was measured.

A language model wrote them and their truths without sight of the reader's code. Each function saves one, and gives its
truth in the terms of `house_styles`.
"""
# ruff: noqa: E501

from tests.support.tables.saved import xlsx
from tests.support.tables.set_1 import INCH, KIP, KSI, _truth

PASTED = """\
Table 3
Measured dimensions and ultimate loads of the fixed-ended lipped channel columns with a circular web hole at mid-height.
Specimen\tbw (mm)\tbf (mm)\tbl (mm)\tt (mm)\tri (mm)\tL (mm)\tdh (mm)\tσ0.2 (MPa)\tPExp (kN)\tFailure mode\tPFEA (kN)\tPExp/PFEA
C150-L600-H0\t150.4\t64.8\t15.2\t1.48\t2.0\t600\t–\t412\t104.6\tL + D\t106.9\t0.98
C150-L600-H45\t150.1\t65.1\t15.0\t1.49\t2.0\t599\t45\t412\t99.3\tL + D\t98.0\t1.01
C150-L600-H90\t149.8\t65.0\t14.9\t1.48\t2.0\t601\t90\t412\t92.7a\tD\t94.1\t0.99
C150-L1500-H0\t150.2\t64.7\t15.1\t1.47\t2.0\t1500\t–\t412\t91.8\tD\t90.2\t1.02
C150-L1500-H45\t150.3\t64.9\t15.3\t1.48\t2.0\t1502\t45\t412\t88.4\tD\t89.5\t0.99
Mean\t\t\t\t\t\t\t\t\t\t\t\t1.00
COV\t\t\t\t\t\t\t\t\t\t\t\t0.016
Note: L = local buckling; D = distortional buckling. Dimensions are out-to-out.
a Average of two repeated tests.
"""

GROUPED = """\
"Table 1. Measured Specimen Dimensions and Test Strengths of Plain Channels",,,,,,,,
,Web,Flange,Thickness,Radius,Length,Area,Yield stress,Test strength
Specimen,Bw (mm),Bf (mm),t (mm),ri (mm),L (mm),A (mm2),Fy (MPa),PEXP (kN)
Fixed-ended,,,,,,,,
U90F0300,90.6,40.2,1.52,1.0,300.1,253,480,68.4
U90F1000,90.4,40.1,1.51,1.0,"1,000.3",251,480,60.2
U90F2000,90.8,39.9,1.52,1.0,"2,000.5",253,480,43.7
Pin-ended,,,,,,,,
U90P0500,90.5,40.0,1.51,1.0,500.4,251,480,47.9
U90P1000,90.7,40.3,1.52,1.0,999.8,254,480,36.1
U90P1500,90.3,40.1,1.50,1.0,"1,500.2",249,480,24.6
"Note: 1 in. = 25.4 mm; 1 kip = 4.45 kN. Lengths of pin-ended specimens are between the centers of the bearings.",,,,,,,,
"""

TYPED = """\
Table 4.2  Summary of stud column tests (lipped C-sections, ends fixed)

Specimen        H       B       D       t        R      L      Fy     Lhole  hhole  No. of  Ptest
               (in.)   (in.)   (in.)   (in.)    (in.)  (in.)  (ksi)   (in.)  (in.)  holes   (kips)
---------------------------------------------------------------------------------------------------
362S162-43-1   3.631   1.622   0.497   0.0446   0.071  24.0   47.2    --     --     0       11.62
362S162-43-2   3.628   1.630   0.503   0.0448   0.071  24.0   47.2    4.00   1.50   1       10.85
362S162-43-3   3.625   1.619   0.491   0.0445   0.071  48.0   47.2    4.00   1.50   1       10.14
600S162-54-1   6.012   1.627   0.508   0.0561   0.085  24.0   56.8    --     --     0       17.90
600S162-54-2   6.004   1.621   0.495   0.0563   0.085  24.0   56.8    4.00   1.50   1       17.21
600S162-54-3   5.996   1.633   0.502   0.0560   0.085  48.0   56.8    4.00   1.50   1       15.48
---------------------------------------------------------------------------------------------------
H, B and D are the out-to-out web depth, flange width and lip length; R is the inside bend radius.
Holes are slotted web punchouts at mid-height.
"""

RACK = """\
Prüfbericht 24-117;Stützendruckversuche nach EN 15512;;;;;;;;;;
Profil:;C-Profil mit Lippen, Steg gelocht (Rechtecklöcher, eine Reihe);;;;;;;;;;
Lagerung:;beidseitig gelenkig;;;;;;;;;;
;;;;;;;;;;;
Versuch Nr.;h [mm];b [mm];c [mm];t [mm];r [mm];Knicklänge L [mm];Lochlänge [mm];Lochbreite [mm];Lochabstand [mm];ReH [N/mm²];Fmax [kN]
V1;100,2;60,1;18,0;1,98;3,0;800;25;14;50;382;142,35
V2;100,1;59,8;17,9;1,99;3,0;800;25;14;50;382;139,80
V3;99,9;60,0;18,2;1,98;3,0;1400;25;14;50;382;112,10
V4;100,0;60,2;18,1;2,01;3,0;1400;25;14;50;382;115,65
V5;100,3;59,9;18,0;2,00;3,0;2000;25;14;50;382;78,40
"""

THESIS = r"""\begin{table}[htbp]
  \centering
  \caption{Geometry and failure loads of the fixed hat-section columns ($E = \SI{210}{GPa}$, mid-line dimensions, sharp corners).}
  \label{tab:hat-results}
  \begin{tabular}{lcccccccc}
    \toprule
    \multirow{2}{*}{Column} & \multicolumn{4}{c}{Cross-section (mm)} & $L$ & $f_y$ & $P_{u}$ & \multirow{2}{*}{$P_u/P_y$} \\
    \cmidrule(lr){2-5}
     & $b_w$ & $b_f$ & $b_s$ & $t$ & (cm) & (MPa) & (kN) & \\
    \midrule
    H1\_250 & \multirow{2}{*}{90} & \multirow{2}{*}{60} & \multirow{2}{*}{10} & \multirow{2}{*}{1.5} & 90 & 250 & 66.3 & 0.77 \\
    H1\_450 & & & & & 90 & 450 & 90.8 & 0.58 \\
    \addlinespace
    H2\_250 & \multirow{2}{*}{120} & \multirow{2}{*}{80} & \multirow{2}{*}{12} & \multirow{2}{*}{2.0} & 120 & 250 & 115.2 & 0.76 \\
    H2\_450 & & & & & 120 & 450 & 157.9$^{\dagger}$ & 0.58 \\
    \bottomrule
    \multicolumn{9}{l}{\footnotesize $^{\dagger}$ Local--distortional interaction observed.}
  \end{tabular}
\end{table}
"""

SWEEP = """\
,job_name,section,web_mm,flange_mm,lip_mm,thk_mm,r_in_mm,length_mm,bc,E_MPa,fy_MPa,n_holes,hole_dia_mm,hole_spacing_mm,imp_amp_mm,eig1_N,RF_max_N,status
0,job_0001,lipped_C,200.0,75.0,20.0,2.0,3.0,2000.0,pinned,203000.0,350.0,0,0.0,0.0,1.28,71844.2,128431.7,COMPLETED
1,job_0002,lipped_C,200.0,75.0,20.0,2.0,3.0,2000.0,pinned,203000.0,350.0,3,80.0,500.0,1.28,73120.9,121907.3,COMPLETED
2,job_0003,lipped_C,200.0,75.0,20.0,2.0,3.0,2000.0,pinned,203000.0,350.0,3,120.0,500.0,1.28,76031.5,113552.0,COMPLETED
3,job_0004,lipped_C,200.0,75.0,20.0,2.0,3.0,2000.0,fixed,203000.0,350.0,0,0.0,0.0,1.28,72210.4,151264.8,COMPLETED
4,job_0005,lipped_C,200.0,75.0,20.0,2.0,3.0,2000.0,fixed,203000.0,350.0,3,80.0,500.0,1.28,73498.0,144019.6,COMPLETED
"""

PAGE = """\
<html><body><table><caption>Table 5. Test results of pin-ended lipped channel columns with one rectangular web opening (Q345 steel, measured <i>f</i><sub>y</sub> = 368 MPa, inner radius 2 mm)</caption>
<thead><tr><th rowspan="2">Specimen No.</th><th rowspan="2">Section <i>h</i> × <i>b</i> × <i>a</i> × <i>t</i>/mm</th><th rowspan="2"><i>L</i>/mm</th><th colspan="2">Hole size</th><th rowspan="2"><i>N</i><sub>t</sub>/kN</th><th rowspan="2"><i>N</i><sub>GB</sub>/kN</th><th rowspan="2"><i>N</i><sub>t</sub>/<i>N</i><sub>GB</sub></th></tr>
<tr><th><i>L</i><sub>h</sub>/mm</th><th><i>H</i><sub>h</sub>/mm</th></tr></thead>
<tbody><tr><td>AC-1</td><td>C140×50×20×2.0</td><td>900</td><td>80</td><td>40</td><td>118.6</td><td>109.2</td><td>1.09</td></tr>
<tr><td>AC-2</td><td>C140×50×20×2.0</td><td>1 500</td><td>80</td><td>40</td><td>91.3</td><td>86.0</td><td>1.06</td></tr>
<tr><td>AC-3</td><td>C160×60×20×2.5</td><td>900</td><td>100</td><td>50</td><td>182.4</td><td>171.7</td><td>1.06</td></tr>
<tr><td>AC-4</td><td>C160×60×20×2.5</td><td>1 500</td><td>100</td><td>50</td><td>153.0</td><td>147.5</td><td>1.04</td></tr></tbody></table></body></html>
"""

TURNED = """\
**Table 2.** Lipped Z-section stub columns, tested between fixed ends

| Specimen | Z1 | Z2 | Z3 | Z4 |
|:--|--:|--:|--:|--:|
| Depth, *D* (mm) | 152.3 | 152.1 | 203.4 | 203.0 |
| Flange width, *B* (mm) | 62.0 | 61.8 | 76.2 | 76.0 |
| Lip length, *d* (mm) | 16.4 | 16.6 | 19.1 | 19.3 |
| Base metal thickness, *t* (mm) | 1.49 | 1.49 | 1.89 | 1.90 |
| Inside radius, *r* (mm) | 5.0 | 5.0 | 5.0 | 5.0 |
| Length, *L* (mm) | 450 | 450 | 600 | 600 |
| Yield stress, *f*y (MPa) | 512 | 512 | 487 | 487 |
| Young's modulus, *E* (GPa) | 206 | 206 | 209 | 209 |
| Ultimate load, *P*u (kN) | 121.5 | 123.8 | 187.2 | 190.4 |
"""

BRAZILIAN = """\
Tabela 5.3 – Resultados dos ensaios de compressão centrada: perfis U enrijecido (Ue), extremidades rotuladas
Corpo de prova\tbw (mm)\tbf (mm)\tD (mm)\ttn (mm)\tLr (mm)\tfy (kN/cm²)\tNexp (kN)\tNc,R (kN)\tNexp/Nc,R\tModo de falha
Ue 100x50x17x2,00 - 1\t100,4\t50,2\t17,1\t2,00\t1015\t29,5\t103,2\t98,7\t1,05\tFT
Ue 100x50x17x2,00 - 2\t100,1\t49,8\t16,8\t2,00\t1575\t29,5\t76,9\t72,4\t1,06\tFT
Ue 125x50x17x2,25 - 1\t125,3\t50,1\t17,0\t2,25\t1015\t29,5\t127,5\t124,0\t1,03\tL + F
Ue 125x50x17x2,25 - 2\t124,8\t50,3\t17,2\t2,25\t1575\t29,5\t96,4\t97,1\t0,99\tF
Lr: comprimento entre rótulas. Dimensões externas; raio interno de dobramento igual à espessura.
Fonte: elaborada pelo autor.
"""


def _saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def pasted_from_a_journal(folder):
    return _saved(folder / "made_up.txt", PASTED), _truth("H B D t L hole_width holes P", [
        (150.4, 64.8, 15.2, 1.48, 600, None, None, 104.6), (150.1, 65.1, 15.0, 1.49, 599, 45, 1, 99.3),
        (149.8, 65.0, 14.9, 1.48, 601, 90, 1, 92.7), (150.2, 64.7, 15.1, 1.47, 1500, None, None, 91.8),
        (150.3, 64.9, 15.3, 1.48, 1502, 45, 1, 88.4),
    ], section="lipped_c", ends="fixed", R=2, fy=412)  # fmt: skip


def grouped_by_ends(folder):
    return _saved(folder / "made_up.csv", GROUPED), _truth("H B t L ends P", [
        (90.6, 40.2, 1.52, 300.1, "fixed", 68.4), (90.4, 40.1, 1.51, 1000.3, "fixed", 60.2),
        (90.8, 39.9, 1.52, 2000.5, "fixed", 43.7), (90.5, 40.0, 1.51, 500.4, "pinned", 47.9),
        (90.7, 40.3, 1.52, 999.8, "pinned", 36.1), (90.3, 40.1, 1.50, 1500.2, "pinned", 24.6),
    ], section="plain_c", R=1, fy=480)  # fmt: skip


def typed_report(folder):
    rows = [
        (3.631, 1.622, 0.497, 0.0446, 0.071, 24, 47.2, 11.62, None), (3.628, 1.630, 0.503, 0.0448, 0.071, 24, 47.2, 10.85, 1),
        (3.625, 1.619, 0.491, 0.0445, 0.071, 48, 47.2, 10.14, 1), (6.012, 1.627, 0.508, 0.0561, 0.085, 24, 56.8, 17.90, None),
        (6.004, 1.621, 0.495, 0.0563, 0.085, 24, 56.8, 17.21, 1), (5.996, 1.633, 0.502, 0.0560, 0.085, 48, 56.8, 15.48, 1),
    ]  # fmt: skip
    in_si = [
        (*(size * INCH for size in sizes), fy * KSI, P * KIP, n, n and 101.6, n and 38.1) for *sizes, fy, P, n in rows
    ]
    truth = _truth("H B D t R L fy P holes hole_length hole_width", in_si, section="lipped_c", ends="fixed")
    return _saved(folder / "made_up.txt", TYPED), truth


def rack_laboratory(folder):
    return _saved(folder / "made_up.csv", RACK.replace("\n", "\r\n").encode("cp1252")), _truth("H B D t L holes P", [
        (100.2, 60.1, 18.0, 1.98, 800, 16, 142.35), (100.1, 59.8, 17.9, 1.99, 800, 16, 139.8),
        (99.9, 60.0, 18.2, 1.98, 1400, 28, 112.1), (100.0, 60.2, 18.1, 2.01, 1400, 28, 115.65),
        (100.3, 59.9, 18.0, 2.00, 2000, 40, 78.4),
    ], section="lipped_c", ends="pinned", R=3, fy=382, hole_length=25, hole_width=14)  # fmt: skip


def thesis_with_spanned_rows(folder):
    return _saved(folder / "made_up.tex", THESIS), _truth("H B D t L fy P", [
        (90, 60, 10, 1.5, 900, 250, 66.3), (90, 60, 10, 1.5, 900, 450, 90.8),
        (120, 80, 12, 2, 1200, 250, 115.2), (120, 80, 12, 2, 1200, 450, 157.9),
    ], section="hat", ends="fixed", R=0, E=210000, centreline=True)  # fmt: skip


def laboratory_workbook(folder):
    info = [["Project", "Stud compression series B"], ["Rig", "500 kN frame, ends welded to plates (fixed-fixed)"],
            ["Section", "Lipped channel, outside dimensions"]]  # fmt: skip
    results = [
        ["Series B - compression tests"], [],
        ["Test ID", "Date", "Measured dimensions (mm)", *[None] * 5, "Length (mm)", "Coupon", None, "Peak load (kN)", "Shortening at peak (mm)", "Comments"],
        [None, None, "Web", "Flange 1", "Flange 2", "Lip 1", "Lip 2", "BMT", None, "fy (MPa)", "fu (MPa)"],
        ["B-01", "2023-03-14", 89.2, 41.0, 41.2, 10.1, 9.9, 0.95, 500, 615, 628, 52.4, 1.31, "local + dist."],
        ["B-02", "2023-03-14", 89.0, 41.1, 40.9, 10.0, 10.2, 0.95, 500, 615, 628, 53.1, 1.35, None],
        ["B-03", "2023-03-15", 89.1, 40.8, 41.0, 9.8, 10.0, 0.95, 1200, 615, 628, 44.7, 2.60, "LVDT 2 slipped"],
        ["B-04", "2023-03-15", 89.3, 41.2, 41.2, 10.2, 10.0, 0.95, 1200, 615, 628, 45.9, 2.71, None],
        ["B-05", "2023-03-16", 89.1, 41.0, 41.0, 10.0, 10.0, 0.95, 2000, 615, 628, 33.2, 3.22, "FT"],
        [], ["Inside corner radius 1.5 mm for all specimens"],
    ]  # fmt: skip
    book = xlsx(
        {"Info": info, "Results": results}, ["A3:A4", "B3:B4", "C3:H3", "I3:I4", "J3:K3", "L3:L4", "M3:M4", "N3:N4"]
    )
    return _saved(folder / "made_up.xlsx", book), _truth("H B D L P", [
        (89.2, 41.1, 10, 500, 52.4), (89.0, 41.0, 10.1, 500, 53.1), (89.1, 40.9, 9.9, 1200, 44.7),
        (89.3, 41.2, 10.1, 1200, 45.9), (89.1, 41.0, 10, 2000, 33.2),
    ], section="lipped_c", ends="fixed", R=1.5, t=0.95, fy=615)  # fmt: skip


def sweep_from_pandas(folder):
    return _saved(folder / "made_up.csv", SWEEP), _truth("ends hole_width holes P", [
        ("pinned", None, None, 128.4317), ("pinned", 80, 3, 121.9073), ("pinned", 120, 3, 113.552),
        ("fixed", None, None, 151.2648), ("fixed", 80, 3, 144.0196),
    ], section="lipped_c", H=200, B=75, D=20, t=2, R=3, L=2000, E=203000, fy=350)  # fmt: skip


def publishers_page(folder):
    return _saved(folder / "made_up.html", PAGE), _truth("H B t L hole_length hole_width P", [
        (140, 50, 2, 900, 80, 40, 118.6), (140, 50, 2, 1500, 80, 40, 91.3),
        (160, 60, 2.5, 900, 100, 50, 182.4), (160, 60, 2.5, 1500, 100, 50, 153.0),
    ], section="lipped_c", ends="pinned", D=20, R=2, fy=368, holes=1)  # fmt: skip


def turned_markdown(folder):
    return _saved(folder / "made_up.md", TURNED), _truth("H B D t L fy E P", [
        (152.3, 62.0, 16.4, 1.49, 450, 512, 206000, 121.5), (152.1, 61.8, 16.6, 1.49, 450, 512, 206000, 123.8),
        (203.4, 76.2, 19.1, 1.89, 600, 487, 209000, 187.2), (203.0, 76.0, 19.3, 1.90, 600, 487, 209000, 190.4),
    ], section="lipped_z", ends="fixed", R=5)  # fmt: skip


def radius_in_a_portuguese_note(folder):
    return _saved(folder / "made_up.tsv", BRAZILIAN), _truth("H B D t R L P", [
        (100.4, 50.2, 17.1, 2, 2, 1015, 103.2), (100.1, 49.8, 16.8, 2, 2, 1575, 76.9),
        (125.3, 50.1, 17.0, 2.25, 2.25, 1015, 127.5), (124.8, 50.3, 17.2, 2.25, 2.25, 1575, 96.4),
    ], section="lipped_c", ends="pinned", fy=295)  # fmt: skip


STYLES = (
    pasted_from_a_journal, grouped_by_ends, typed_report, rack_laboratory, thesis_with_spanned_rows,
    laboratory_workbook, sweep_from_pandas, publishers_page, turned_markdown, radius_in_a_portuguese_note,
)  # fmt: skip
