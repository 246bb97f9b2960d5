"""Opens exported figures with outside tools."""
import re
import unittest
from xml.etree import ElementTree

from support import CliTest

SVG = "{http://www.w3.org/2000/svg}"
BLUE = "srgb(0,103,165)"


class Figures(CliTest):
    def identify(self, name, fields):
        return self.tool("identify", "-units", "PixelsPerInch", "-format", fields, name).split()

    def rasterise(self, name, dpi=200):
        """A PNG of any of the formats, made without Cairo's own writer where that can be."""
        if name.endswith(".svg"):
            self.tool("rsvg-convert", f"-d{dpi}", f"-p{dpi}", "-o", name + ".png", name)
        elif name.endswith(".pdf"):
            self.tool("pdftoppm", "-r", str(dpi), "-png", "-singlefile", name, name)
        elif name.endswith(".eps"):
            self.tool("ps2pdf", "-dEPSCrop", name, name + ".pdf")
            return self.rasterise(name + ".pdf", dpi)
        else:
            self.tool("convert", name, name + ".png")
        return name + ".png"

    def difference(self, first, second):
        """The root mean square, from 0 to 1, once blurred beyond a pixel's misplacement."""
        size = "x".join(self.identify(first, "%w %h"))  # EPS rounds its page up to whole points
        return float(self.tool("convert", first, second, "-extent", size, "-resize", "160x120!",
                               "-compose", "difference", "-composite", "-format",
                               "%[fx:sqrt(mean*mean+standard_deviation*standard_deviation)]",
                               "info:"))

    def test_raster_size_and_resolution(self):
        self.run_cli("plot refuge --view phase --width 89 --height 60 --dpi 450 -o a.png")
        width, height, dpi = self.identify("a.png", "%w %h %x")
        self.assertEqual((width, height, round(float(dpi))), ("1577", "1063", 450))
        self.run_cli("plot refuge --view series --preset plos-column -o a.tif")
        self.assertEqual(self.identify("a.tif", "%m %w %x %C %A"),
                         ["TIFF", "3118", "600", "LZW", "False"])

    def test_background_and_colour(self):
        def colours(options):
            self.run_cli("plot refuge --view series", options, "-o a.png")
            return self.tool("convert", "a.png", "-format", "%c", "histogram:info:")

        self.assertIn(BLUE, colours(""))
        self.assertEqual(self.identify("a.png", "%[opaque] %[fx:p{0,0}]"), ["true", "1"])
        colours("--transparent")
        self.assertEqual(self.identify("a.png", "%[fx:p{0,0}.a]"), ["0"])
        shades = re.findall(r": \((\d+),(\d+),(\d+)", colours("--greyscale"))
        self.assertEqual({len(set(shade)) for shade in shades}, {1})

    def test_formats_agree(self):
        plot = "plot fear --scenario fig1c --view phase --view series --width 183 --dpi 200"
        self.run_cli(plot, "-o a.png")
        for name, options in (("a.svg", ""), ("b.svg", "--editable-text"), ("a.pdf", ""),
                              ("a.eps", ""), ("a.tiff", "")):
            self.run_cli(plot, options, "-o", name)
            self.assertLess(self.difference("a.png", self.rasterise(name)), 0.025, name)
        self.run_cli(plot, "--set k0=12 -o other.png")
        self.assertGreater(self.difference("a.png", "other.png"), 0.035)

    def test_svg(self):
        title = '<b>R&D</b> "1"'
        self.run_cli("plot refuge --view phase --view series --width 183 --height 70",
                     ["--title", title, "--xlabel", r"$\tau_2$"], "--editable-text -o a.svg")
        root = ElementTree.parse(self.folder / "a.svg").getroot()
        self.assertEqual((root.get("width"), root.get("height")), ("183mm", "70mm"))
        texts = ["".join(text.itertext()) for text in root.iter(SVG + "text")]
        self.assertLessEqual({"(a)", "(b)", title, "τ2", "prey x"}, set(texts))
        self.run_cli("plot refuge --view phase -o b.svg")
        outlines = ElementTree.parse(self.folder / "b.svg").getroot()
        self.assertEqual([*outlines.iter(SVG + "text"), *outlines.iter(SVG + "image")], [])

    def test_pdf(self):
        self.run_cli("plot refuge --view threshold --width 127 -o a.pdf")
        fonts = self.tool("pdffonts", "a.pdf").splitlines()[2:]
        self.assertEqual({line.split()[-5] for line in fonts}, {"yes"})
        self.assertIn("0.9563", self.tool("pdftotext", "a.pdf", "-"))
        self.assertRegex(self.tool("pdfinfo", "a.pdf"), r"Page size: +360 x")
        self.assertEqual(len(self.tool("pdfimages", "-list", "a.pdf").splitlines()), 2)

    def test_vector_files_stay_small(self):
        for model in ("refuge --set tau2=4.3", "fear --set tau=0.5", "fear --set tau=0.188"):
            for extension in ("svg", "pdf", "eps"):
                self.run_cli("plot", model, "--until 1000 --view phase --view series --width 183",
                             f"-o a.{extension}")
                self.assertLess((self.folder / f"a.{extension}").stat().st_size, 300_000)

    def test_a_line_to_far_away(self):
        model = self.write_model("state x = 0\nx' = 10")
        plot = f"plot {model} --view series --xmin 0 --xmax 0.2 --ymin 0 --ymax 1 --dpi 200"
        self.run_cli(plot, "--until 0.2 -o near.png")
        self.assertIn(BLUE, self.tool("convert", "near.png", "-format", "%c", "histogram:info:"))
        for extension in ("png", "svg", "pdf", "eps", "tiff"):
            self.run_cli(plot, f"--until 1e9 -o far.{extension}")
            self.assertLess(self.difference("near.png", self.rasterise(f"far.{extension}")), 0.025)

    def test_a_figure_carries_its_study(self):
        settings = "--set tau2=4.3 --pin tau2=0.05 --view series --logy --view phase --width 140"
        for extension in ("png", "svg"):
            self.run_cli("plot refuge", settings, f"-o a.{extension}")
            self.run_cli(f"plot a.{extension} -o b.{extension}")
            self.assertEqual((self.folder / f"a.{extension}").read_bytes(),
                             (self.folder / f"b.{extension}").read_bytes())
            self.run_cli("plot refuge --no-study", f"-o c.{extension}")
            self.assertIn("no study", self.run_cli(f"simulate c.{extension}", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
