"""Ordinary files give the clean file's result, and bad ones a message and no change."""
from __future__ import annotations

from command import WIRE, CommandTest

ROWS = "DATA:\n  - type: tabulated nk\n    data: |\n        0.3 1 1\n        0.5 3 1\n"
FORMULA = """\
DATA:
  - type: formula 5
    wavelength_range: 0.2 2
    coefficients: 1.6 1 1
  - type: tabulated k
    data: |
        0.6 2
        0.2 0
"""


def polygon(keys: str) -> str:
    return f"body=[{{shape='polygon', material='wire', {keys}}}]"


class OrdinaryInput(CommandTest):
    def test_a_scene_reads_the_same_however_it_was_saved(self) -> None:
        expected = self.solve()
        typed = WIRE.replace('"um"', '"µm"').replace("-1.0782+5.8089i", "−1.0782 + 5.8089j")
        typed = typed.replace("[-0.2", "[−0.2").replace("45", "45.0").replace("circle", "Circle")
        for scene in (typed.encode("utf-8-sig"), typed.replace("\n", "\r\n").encode("utf-16"),
                      WIRE.replace('"um"', '"µm"').encode("latin-1")):
            self.assertEqual(self.solve(scene=scene), expected)

    def test_every_kind_of_material_gives_its_permittivity(self) -> None:
        self.write("rows.yml", ROWS)
        self.write("formula.yml", FORMULA.replace("\n", "\r\n").encode("utf-16"))
        self.write("données.csv", "Échantillon\rλ (nm);n;k\r500;3;1\r300;1,0;1\r".encode("utf-16"))
        self.write("raw.txt", "20000 9 3 4\n30000 9 3 4\n")
        energy = 1239.8419843320026 / 400
        for eps, expected in (
                ("{file='rows.yml'}", 3 + 4j), ("{file='formula.yml'}", 3 + 4j),
                ("{file='données.csv'}", 3 + 4j), ("[3, 4]", 3 + 4j),
                ("{file='raw.txt', columns=['wavenumber_cm', 'skip', 'eps_re', 'eps_im']}", 3 + 4j),
                ("{eps_inf=2, plasma_ev=3, gamma_ev=1}", 2 - 9 / (energy**2 + 1j * energy)),
                ("{eps_inf=2, modes=[{to=25000, lo=30000, gamma=11000}]}", 2 + 2j)):
            (run,) = self.solve(f"materials.wire.eps={eps}")
            self.assert_close(complex(*run["permittivities"]["wire"]["xx"]), expected, 1e-12)

    def test_axes_and_rotation_place_the_crystal(self) -> None:
        (run,) = self.solve("materials.wire={model='MOO3', axes=['001', '100'], rotation_deg=90}",
                            "wave.wavenumber_cm=900", "solver.tolerance=0.01")
        self.assert_close(complex(*run["permittivities"]["wire"]["xx"]), -4.7659 + 0.3893j, 2e-5)

    def test_an_outline_file_is_its_vertices(self) -> None:
        self.write("tip.dat", "Tip 3\r\nx (nm)\ty (nm)\r\n0\t0\r\n0\t62,5\r\n125\t0\r\n0\t0\r\n")
        runs = [self.solve("materials.wire.eps=2.25", polygon(keys))[0] for keys in
                ("file='tip.dat'", "vertices=[[0, 0], [0.125, 0], [0, 0.0625]]")]
        self.assert_close(runs[0]["extinction"], runs[1]["extinction"], 2e-4)
        self.assertEqual(len(runs[0]["corners"]), 3)


class BadInput(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.solve()
        self.earlier = self.files()

    def refuses(self, cause: str, *settings: str, scene: str = WIRE) -> None:
        with self.subTest(cause):
            self.assertRegex(self.call(self.words(*settings, scene=scene), status=2), cause)
            self.assertEqual(self.files(), self.earlier)

    def test_mistakes_are_named_with_their_place(self) -> None:
        self.refuses(r'scene.toml:11: body\[0\].radus.*did you mean "radius"',
                     scene=WIRE.replace("radius", "radus"))
        self.refuses("scene.toml:11: .*0,05", scene=WIRE.replace("0.05", "0,05"))
        self.refuses('--set solver.tol: .*"tolerance"', "solver.tol=1e-3")
        self.refuses('did you mean "hBN"', "body.0.material=hbm")
        self.refuses("no axis.*a, c", "materials.wire={model='hBN', axes=['a', 'b']}")
        self.refuses("give only one", scene=WIRE.replace("[wave]", "[wave]\nk0 = 1"))
        self.refuses("needs a `unit`", "body.0.material=Au", scene=WIRE.replace('unit = "um"', ""))
        self.refuses("index from 0 to 0", "body.1.radius=1")
        self.refuses("KEY=VALUE", "tolerance")
        self.refuses("absent.csv: there is no such file", "materials.wire.eps={file='absent.csv'}")

    def test_impossible_physics_and_geometry(self) -> None:
        self.refuses(r"materials.wire.*exp\(-iωt\)", "materials.wire.eps=2-0.1i")
        self.refuses("zero", "materials.wire.eps=0")
        self.refuses("no loss", "materials.wire={eps_xx=-2, eps_yy=1}")
        self.refuses("k0: must be positive", "wave.k0=[1, 0]")
        self.refuses(r"probes\[0\]\[1\]: must be finite", "output.probes=[[0, nan]]")
        self.refuses("solver.tolerance", "solver.tolerance=2")
        self.refuses(r"source\[0\].*interface", "source=[{type='line', at=[0.05, 0]}]")
        self.refuses("plane wave needs", "background=Au")
        self.refuses(r"body\[0\].*crosses", polygon("vertices=[[0, 0], [2, 2], [2, 0], [0, 1]]"))
        self.refuses("corner_radius", polygon("vertices=[[0, 0], [1, 0], [0, 1]], corner_radius=1"))

    def test_data_that_do_not_serve(self) -> None:
        for name, text, cause in (
                ("a.csv", "0.3,1,1\n0.7,3,1\n", "`columns`"),
                ("a.yml", ROWS, "at wavelength = 0.6.*0.3 to 0.5"),
                ("a.yml", ROWS + "        0.7 x 1\n        0.8 1 1\n", "a.yml:6: "),
                ("a.yml", ROWS.replace("nk", "n2"), "nonlinear"),
                ("a.yml", "DATA: " + "[" * 100000, "nesting"),
                ("a.yml", "DATA:\n" + "- " * 5000 + "x", "nesting")):
            self.write(name, text)
            self.refuses(cause, f"materials.wire.eps={{file='{name}'}}",
                         "wave.wavelength=[0.4, 0.6]")

    def test_limits(self) -> None:
        self.refuses("nesting", scene="a = " + "[" * 1000000)
        self.refuses("nesting", scene="[" + "a." * 1000000 + "a]")
        self.refuses("limit of 8 MiB", scene=WIRE + "#" * 9000000)
        self.refuses("too many frequencies", "wave.k0={from=1, to=2, count=1e12}")
        self.refuses("too many grid points", "output.grid={x=[0, 1], y=[0, 1], size=[1e5, 1e5]}")
        self.refuses("too many bodies", scene=WIRE + "[[body]]\n" * 10000)
        self.refuses("wavelengths", "wave.k0=[1, 1e9]")

    def test_an_input_is_never_overwritten(self) -> None:
        (self.out / "mesh.csv").write_text("0 0\n0.1 0\n0 0.1\n")
        self.earlier = self.files()
        self.refuses("overwrite", polygon("file='the results/mesh.csv'"))
