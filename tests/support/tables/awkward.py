"""Text that a user might write, and that HTML, LaTeX or a spreadsheet would take for something else."""

FOLDER, NAME = "R&D_100%", "R_D_100"
CREDIT = "=1+1 made up <u>here</u> & {{ 7 * 7 }} </script> _x000A_"
CAVEAT = r"@SUM(1,1) <u>λ ≤ 5 %</u> of $10 #1 \textbf{x} ~^ 柱 <!--"
IDS = ("<u>a</u>", "</script>", "=A1", '"b" & c')
REJECTED = "<u>thin</u>"
