"""Noise on the command line. tests/zoo/noise.py has the exact statistics."""
import math
import unittest

from support import CliTest

LOGISTIC = "state x = 1 in [0, inf)\nparameter s = 0.3\nx' = x (1 - x)\nnoise x = s x\n"


class Noise(CliTest):
    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def test_columns(self):
        result = self.run_cli("ensemble rosenzweig --with noise --runs 20 --until 5 --samples 6")
        lines = result.stdout.splitlines()
        self.assertEqual(lines[0].split(","), ["t"] + [
            f"{name}_{column}" for name in "xy"
            for column in ("mean", "sd", "q05", "q50", "q95", "extinct")])
        self.assertEqual([line.split(",")[0] for line in lines[1:]], list("012345"))
        self.assertIn("Halving the step", result.stderr)
        self.assertRegex(result.stderr, r"fallen to x\s=\s1e-6,\sy\s=\s5e-7")

    def test_path_keeps_its_noise(self):
        def path(options):
            return [float(row["x"]) for row in
                    self.rows("simulate", self.write_model(LOGISTIC), options)][:11]
        first = path("--until 10 --samples 11")
        for options in ("--until 37 --samples 38", "--until 10 --samples 11 --set s=0.301"):
            self.assertLess(math.dist(first, path(options)), 0.01)
        self.assertGreater(math.dist(first, path("--until 10 --samples 11 --seed 2")), 0.1)

    def test_doubts_are_told(self):
        chaos = self.write("chaos.txt", "x' = 10 (y - x)\ny' = x (28 - z) - y\nz' = x y - 2.7 z\n"
                                        "noise x = 0.1\n")
        self.assertIn("not converged", self.run_cli("simulate", chaos, "--until 100").stderr)
        self.run_cli("plot", chaos, "--until 100 --view series --editable-text -o a.svg")
        self.assertIn("not converged", (self.folder / "a.svg").read_text())
        coupled = self.write_model(LOGISTIC + "noise x = 0.1 sqrt(x)")
        self.assertIn("order ½", self.run_cli("simulate", coupled, "--until 1").stderr)
        burst = self.write_model("state x = 1\nx' = x^2\nnoise x = 0.01 x")
        self.assertIn("without bound",
                      self.run_cli("ensemble", burst, "--runs 8 --until 2", status=1).stderr)
        self.assertIn("too large", self.run_cli(
            "ensemble", burst, "--runs 1000000 --samples 1000", status=2).stderr)

    def test_no_numbers_from_a_step_far_too_long(self):
        model = self.write_model(LOGISTIC)
        for until in ("1e9", "1e15"):
            told = self.run_cli("simulate", model, "--max-steps 1e5 --until", until, status=1)
            self.assertRegex(told.stderr, "too long|too abruptly")
        told = self.run_cli("ensemble", model, "--until 1e9 --runs 8", status=1)
        self.assertIn("too abruptly", told.stderr)

    def test_analyses_are_those_without_noise(self):
        plain, noisy = self.json("analyze rosenzweig"), self.json("analyze rosenzweig --with noise")
        self.assertEqual(noisy["equilibria"], plain["equilibria"])
        self.assertIn("without noise", " ".join(noisy["notes"]))
        self.run_cli("plot rosenzweig --with noise --view spectrum --editable-text -o a.svg")
        self.assertIn("without noise", (self.folder / "a.svg").read_text())

    def test_refusals(self):
        for line, cause in (("derivative caputo(0.9)", "fractional derivative and noise"),
                            ("every 1: x = x/2", "jumps and noise"),
                            ("diffusion x = 1", "noise and diffusion"),
                            ("noise y = 1", "not a state variable")):
            self.assertIn(cause, self.run_cli("simulate", self.write_model(LOGISTIC + line),
                                              status=2).stderr)
        self.assertIn("A map cannot have noise",
                      self.run_cli("simulate ricker --with noise", status=2).stderr)
        self.assertIn("needs a model with noise", self.run_cli("ensemble refuge", status=2).stderr)
        named = self.write_model("state x = 1\nparameter noise = 1\nx' = -noise x")
        last = self.rows("simulate", named, "--until 1")[-1]
        self.assertAlmostEqual(float(last["x"]), 1 / math.e)

    def test_signs_in_plain_equations(self):
        for rate, signed in (("-x", True), ("2 - x", True), ("x - x^3", True), ("x (1 - x)", False),
                             ("x (x - 0.2) (1 - x)", False)):
            model = self.write("a.txt", f"x' = {rate}\nnoise x = 1\n")
            text = self.run_cli("convert", model).stdout
            self.assertEqual("[0, inf)" not in text, signed, rate)

    def test_undeclared_populations_die_out_too(self):
        for noise in ("3 x", "3 sqrt(x)"):
            model = self.write_model(f"state x = 1\nx' = x (1 - x)\nnoise x = {noise}")
            last = self.rows("ensemble", model, "--runs 40 --until 20 --samples 2")[-1]
            self.assertEqual(last["x_extinct"], "1")
            self.assertGreaterEqual(float(last["x_q05"]), 0)

    def last_row(self, text, options):
        row = self.rows("ensemble", self.write("a.txt", text), "--samples 2", options)[-1]
        return {name: float(value) for name, value in row.items()}

    def test_seasons_and_pulses_are_not_missed(self):
        for strength, until, variance in (("sin(2 pi t)", 512, 256),
                                          ("(mod(t, 1) > 0.6) (mod(t, 1) < 0.7)", 256, 25.6),
                                          ("10 (t > 5.01) (t < 5.02)", 40, 1),
                                          ("exp(-((t - 5.03)/0.01)^2)", 20, 0.012533)):
            row = self.last_row(f"x' = 0; noise x = {strength}; x(0) = -1",
                                f"--runs 96 --until {until}")
            self.assertAlmostEqual(row["x_sd"] / math.sqrt(variance), 1, delta=0.25, msg=strength)
        row = self.last_row("x' = 10 (t > 5.01) (t < 5.02); noise x = 0; x(0) = 1",
                            "--runs 8 --until 40")
        self.assertAlmostEqual(row["x_mean"], 1.1, places=6)

    def test_immigration_near_zero(self):
        """The stationary law is a gamma; the passage is from its Laplace transform."""
        model = "x' = b - x; noise x = sqrt(x); b = 0.4; x(0) = 1"
        self.assertAlmostEqual(self.last_row(model, "--until 5")["x_extinct"], 0.572, delta=0.05)
        row = self.last_row(model, "--until 10 --set b=0.05")
        self.assertAlmostEqual(row["x_mean"], 0.05, delta=0.016)
        self.assertLess(abs(math.log(row["x_q50"] / 0.0003)), 1)

    def test_frequencies_stay_below_one(self):
        for rate in ("0.02 p (1 - p)", "0.05 (1 - 2 p)"):
            row = self.last_row(f"p' = {rate}; noise p = sqrt(p (1 - p)); p(0) = 0.5",
                                "--runs 200 --until 9.9")
            self.assertTrue(0.999 < row["p_q95"] <= 1, row)

    def test_shared_process(self):
        """A total is kept, also at an edge. Like terms add as strengths, not as variances."""
        for strength in ("0.03 S I", "sqrt(S I)"):
            model = self.write("a.txt", f"dS = (I - 0.011 S I) dt - {strength} dB\n"
                                        f"dI = (0.011 S I - I) dt + {strength} dB\n"
                                        "S(0) = 90; I(0) = 10")
            rows = self.rows("simulate", model, "--until 3 --max-steps 1e5")
            self.assertLess(float(rows[-1]["I"]), 1)
            for row in rows:
                self.assertAlmostEqual(float(row["S"]) + float(row["I"]), 100, places=8)
        mixed = self.write("a.txt", "dx = -x dt + dB\ny' = -y\nnoise y by B = 1")
        self.assertIn("noise x by B = 1", self.run_cli("convert", mixed).stdout)
        for second, deviation in (("dW", 7), ("dW_2", 5)):
            row = self.last_row(f"dx = -1 dt + 3 dW + 4 {second}; x(0) = -1", "--until 1")
            self.assertAlmostEqual(row["x_sd"], deviation, delta=0.5)

    def test_spikes_kill_no_run(self):
        """Mao, Marion and Renshaw's explosion that noise prevents; the mean is by quadrature."""
        row = self.last_row("dx = x (1 + x) dt + 2 x^2 dW; x(0) = 0.5", "--until 5 --runs 400")
        self.assertEqual(row["x_extinct"], 0)
        self.assertAlmostEqual(row["x_mean"], 0.713, delta=0.1)

    def test_doubts_of_an_ensemble(self):
        def told(text, options="", command="ensemble"):
            return self.run_cli(command, self.write_model(text), "--samples 2", options).stderr
        share = "state x = 0.9 in [0, 1]\nx' = x (1 - x)\nnoise x = "
        self.assertRegex(told(share + "0.3 x", "--until 20 --runs 40"), "range in 40 of 40")
        self.assertIn("declared range", told(share + "0.3 x", "--until 20", "simulate"))
        self.assertNotIn("declared range", told(share + "0.3 x (1 - x)", "--until 20 --runs 40"))
        growth = "state x = 1\nx' = x\nnoise x = x"
        self.assertIn("a few runs", told(growth, "--until 50"))
        self.assertNotIn("a few runs", told(growth, "--until 0.5"))
        moved = told(LOGISTIC, "--until 50 --runs 40 --tolerance 1e-4").split("at most")[1]
        self.assertLessEqual(float(moved.split("%")[0]), 0.01)

    def test_notation_of_papers(self):
        def convert(text, **options):
            return self.run_cli("convert", self.write("a.txt", text), **options)
        for text in ("dx = r x dt + s x dW", "dx(t) = s*x*dB_1(t) + r x dt",
                     r"\mathrm{d}x = r x\,\mathrm{d}t + s x\,\mathrm{d}W_t", "$dx = rxdt + sxdB_t$",
                     "x' = r x + s x dW/dt", r"\dot x = r x + s x \frac{dB}{dt}",
                     r"\dot x = r x + s x \dot{B}(t)", "x' = r x\nnoise x = s \\, x"):
            self.assertRegex(convert(text + "\nr = 1; s = 1").stdout,
                             r"(?s)\nx' = r x\n.*noise x = s[ *]x\n", text)
        self.assertNotIn("noise", convert("B' = -B\nx' = dB/dt - x\ndB = 1; dt = 2").stdout)
        for text, cause in (("dx = x (dt + dW)", "noise x = g"), ("x' = xi(t)", "noise x = g")):
            self.assertIn(cause, convert(text, status=2).stderr)

    def test_populations_are_kept_or_missed_aloud(self):
        self.run_cli("convert", self.write_model("state x = 1 in [0, inf)\nx' = -1\nnoise x = 1"),
                     "-o a.ode")
        self.assertIn("x = 1 in [0, inf)", self.run_cli("convert a.ode").stdout)
        signed = self.write_model("state x = 1\nx' = -1\nnoise x = 1")
        self.assertIn("only for populations", self.run_cli(
            "ensemble", signed, "--runs 8 --until 1 --extinct-below 0.1").stderr)

    def test_views_as_data(self):
        model = self.write_model(LOGISTIC)
        self.run_cli("save", model, "--runs 50 --seed 4 --extinct-below 0.7 --until 9 -o a.refugia")
        share = self.rows("ensemble a.refugia")[-1]["x_extinct"]
        self.run_cli("plot a.refugia --view extinction -o a.csv")
        last = (self.folder / "a.csv").read_text().splitlines()[-1].split(",")
        self.assertEqual(last[:4], ["x", "0.7", "9", share])
        self.assertTrue(0 < float(last[4]) < float(share) < float(last[5]) < 1)

    def test_figures_say_what_they_count(self):
        self.run_cli("plot seasons --with noise --runs 8 --until 2 --extinct-below 1e3",
                     "--view extinction --editable-text -o a.svg")
        for words in ("as at its start", "(years)"):
            self.assertIn(words, (self.folder / "a.svg").read_text())

    def test_xppaut(self):
        def convert(equation, **options):
            text = f"wiener w\npar a=1e-1,s=2\nq=s*w\n{equation}\ndone\n"
            return self.run_cli("convert", self.write("a.ode", text), **options)
        text = convert("x'=1e-3*x-(a+x*q/2-x)*a").stdout
        self.assertIn("x' = 0.001*x - (a - x)*a\n", text)
        self.assertIn("noise x = -(x*s/2)*a\n", text)
        for equation, cause in (("x'=w*q", "not a factor"),
                                ("x'=sin(w)", "not a factor"), ("x'=1/w", "not a factor"),
                                ("x'=w\naux n=w", "outside"), ("x(t+1)=w", "in a map")):
            self.assertIn(cause, convert(equation, status=2).stderr)
        self.assertIn("noise x by w = 1\nnoise y by w = s\n", convert("x'=w\ny'=q").stdout)
        model = self.write_model(LOGISTIC + "state y = 1\ny' = -y\nnoise y by B = 1\n"
                                            "noise x by B = x/4")
        self.run_cli("convert", model, "-o back.ode")
        self.assertIn("meth=euler", (self.folder / "back.ode").read_text())
        self.assertEqual(self.rows("simulate back.ode"), self.rows("simulate", model))


if __name__ == "__main__":
    unittest.main()
