"""XPPAUT's files, read and written, against exact solutions and against XPPAUT itself."""
import math
import random
import subprocess
import unittest

from support import CLI, DATA, CliTest
from xppaut_examples import disagreement

DIALECT = DATA / "dialect.ode"


# Files in the styles that people write. " ;; " separates lines.
STYLES = (
    "% Morris-Lecar ;; % units: mV, ms ;; params gca=4.4, gk=8 gl=2 % in mS ;; number vk=-84 ;; "
    "v(0)=-60 ;; w(0)=0.01 ;; minf(v)=.5*(1+tanh((v+1.2)/18)) ;; winf = .5*(1+tanh((v-2)/30)) ;; "
    "iapp(t)=90+10*sin(t) ;; dv/dt=(iapp(t)-gca*minf(v)*(v-120)-gk*w*(v-vk)-gl*(v+60))/20 ;; "
    "dw/dt=.04*(winf-w)*cosh((v-2)/60) ;; aux t.sec=t/1000 ;; %aux off=v ;; done.",
    "#### SIR ;; ---------- ;; S'=-beta*S*I/N ;; I'=beta*S*I/N-g*I ;; R'=g*I ;; N=S+I+R ;; "
    "!beta=r0*g ;; !g=1/days ;; p r0=3,days=2 ;; i S=990,I=10 ;; aux share=R/(R+I) ;; end",
    "n'=n*(1-n)-eaten(n,p)+.1 ;; p'=eaten(n,p)-.3*p ;; eaten(a,b)=a*b/(a+b) ;; DONE here",
    "x[4..1]'=_d*(mean-x[j])+x[j]*(1-x[j]/[j]) ;; mean=(x1+x2+x3+x4)/4 ;; par _d=.2,top=2 ;; "
    "x[1..4](0)=top*sin([j]/4) ;; init x1=9",
    "par k1=1,km=.5 ;; !etot=e+c ;; !kc=vmax/etot ;; par vmax=2 ;; s'=-k1*s*(etot-c)+km*c ;; "
    "c'=k1*s*(etot-c)-(km+kc)*c ;; e'=-k1*s*e+(km+kc)*c ;; init s=5,e=1,c=.5",
    "an(v)=.01*(v+55)/(1-exp(-(v+55)/10)) ;; v'=1+n \\ the drive ;; -v/100 ;; n'=an(v)*(1-n) ;; "
    "init v=-55 ;; aux sinc=sin(t)/t",
    "par a=.5 ;; !tau=2*a ;; u[1..2]'=1-delay(u[j],tau) ;; u[1..2](0)=[j]/2 ;; @ delays=2",
)


class Xppaut(CliTest):
    def write(self, text):
        (self.folder / "own.ode").write_text(text.replace(" ;; ", "\n") + "\n", encoding="utf-8")
        return "own.ode"

    def last(self, text, *arguments):
        row = self.rows("simulate", self.write(text), "--tolerance 1e-10", *arguments)[-1]
        return {name: float(value) for name, value in row.items()}

    def test_the_whole_dialect_agrees_with_xppaut(self):
        self.assertLess(disagreement(DIALECT, 4), 1e-4)

    def test_common_styles_agree_with_xppaut_and_survive_export(self):
        for text in STYLES:
            with self.subTest(text[:30]):
                path = self.folder / self.write(text)
                self.assertLess(disagreement(path, 4, 4000), 2e-3)
                self.run_cli("convert own.ode -o back.ODE --until 4")
                self.assertLess(disagreement(self.folder / "back.ODE", 4, 4000), 2e-3)
                ours, back = (self.rows("simulate", name, "--until 4 --tolerance 1e-10")[-1]
                              for name in ("own.ode", "back.ODE"))
                for a, b in zip(ours.values(), back.values(), strict=True):
                    self.assertAlmostEqual(float(a), float(b), delta=1e-7 * (1 + abs(float(a))))

    def test_values_that_xppaut_gives(self):
        """x(2) from `xppaut -silent`, and the remark that goes with it."""
        for text, value, remark in (
                ("par a=2 ;; !b=a*x ;; x'=b ;; init x=1", 5, "Line 2: “b” keeps the value"),
                ("!b=t+1 ;; x'=b", 2, "“b” keeps"),
                ("g(u)=u*x+h(t) ;; h(t)=t+x^2 ;; !b=g(2) ;; x'=b ;; init x=-3", 3, "“b” keeps"),
                ("par a=1 ;; f=b*2 ;; !b=a*3 ;; x'=f", 12, ""),
                ("!b=c+1 ;; !c=d+1 ;; !d=5 ;; x'=b", 14, ""),
                ("f(t)=sin(t) ;; x'=f(t)", 1.4161469, ""),
                ("g(u)=u*t ;; f(t)=g(1) ;; x'=f(5)", 2, ""),
                ("x'=x*y/(x+y)-0.1*x+1 ;; y'=0", 1.8126925, ""),
                ("x'=1/(x+y)*x*y+1 ;; y'=0", 2, ""),
                ("par a=0 ;; x'=a/a+1", 2, "A divisor is 0"),
                ("x'=(1/y)/(1+1/y) ;; y'=0", 2, "A divisor is 0"),
                ("param x(0)=-70 ;; x'=1", 2, "“x(0)=-70” sets no start"),
                ("x'=1 ;; x(0)=1/2", 3, "“x” starts at 1."),
                ("x'=1 ;; x(0)=1/2 ;; init x=4", 6, ""),
                ("x'=1 ;; # the \\alpha rate ;; init x=5", 2, "Line 3: A backslash"),
                ("x'=1 ;; +x", 2, "Line 2: “+x” is passed over"),
                ("x'=1 ;; data of 1990 ;; init x=5", 2, "ends the file"),
                ("% a remark ;; x'=1 ;; done. ;; init x=5", 2, "")):
            with self.subTest(text):
                self.assertAlmostEqual(self.last(text, "--until 2")["x"], value, 6)
                said = self.run_cli("models own.ode").stderr
                self.assertIn(remark, said)
                self.assertEqual(said.count("\n"), bool(remark), said)

    def test_a_derived_value_follows_its_parameters(self):
        self.assertAlmostEqual(self.last("!b=a*3 ;; par a=1 ;; x'=b", "--set a=2")["x"], 120)

    def test_zero_over_zero_hides_no_other_undefined_value(self):
        self.assertEqual(self.last("x'=x*y/(x+y) ;; y'=0 ;; init x=1", "--set x=0")["x"], 0)
        for text in ("x'=-1 ;; y'=sqrt(x)/(y+x*x) ;; init x=1,y=1",
                     "x'=-1 ;; y'=r/(y+x*x) ;; r=x^1.5 ;; init x=1,y=1"):
            self.run_cli("simulate", self.write(text), status=1)

    def test_where_refugia_departs_from_xppaut_it_says_so(self):
        delayed = "x'=-delay(x,1) ;; x(0)=1"
        for text, value, remark in ((delayed, -0.5, "XPPAUT would ignore its delays"),
                                    (delayed + " ;; @ delay=.5", -0.5, "exceeds “@ delay=0.5”"),
                                    ("x'=1 ;; x(0) = -70", -68, "Refugia starts it at -70"),
                                    ("x'=1 ;; @ meth=4", 2, "for a map")):
            with self.subTest(text):
                self.assertAlmostEqual(self.last(text, "--until 2")["x"], value)
                for command in ("simulate", "analyze", "save", "models"):
                    self.assertIn(remark, self.run_cli(command, "own.ode").stderr)
                self.assertRegex(self.run_cli("convert own.ode").stdout, f"(?m)^# .*{remark}")
        self.assertEqual(self.run_cli("models", self.write(delayed + " ;; @ delay=1")).stderr, "")

    def test_precedence_and_functions(self):
        for formula, value in (("2^3^2", 64), ("2**3**2", 64), ("-2^2", -4), ("2*3<4", 2),
                               ("heav(0)", 1), ("log(exp(2))", 2), ("mod(-1,3)", 2),
                               ("if(0)then(1/0)else(5)", 5), ("8/4/2", 1),
                               ("A*b+c\np a=2;b=3, c=4", 10), ("besseli(0,1)", 1.26606588)):
            with self.subTest(formula):
                self.assertAlmostEqual(self.last(f"x'=0\naux y={formula}\n")["y"], value)

    def test_random_formulas_mean_the_same_or_are_refused(self):
        choose = random.Random(1).choice

        def formula(depth):
            pattern = choose(["{}" + operator + "{}" for operator in "+-*/^<>&|"] +
                             ["({})", "(-{})", "not({})", "heav({})", "max({},{})",
                              "if({})then({})else({})"]) if depth else choose("ax23")
            return pattern.format(*(formula(depth - 1) for _ in range(pattern.count("{}"))))

        compared = 0
        for _ in range(60):
            text = f"par a=1.7\nx'=0\ninit x=0.3\naux y={formula(3)}\n@ total=1,dt=1,bound=1e30\n"
            ours = subprocess.run([CLI, "simulate", self.folder / self.write(text)], text=True,
                                  capture_output=True)
            self.assertIn(ours.returncode, (0, 2), ours.stderr)
            value = ours.stdout.strip().split(",")[-1]
            if value and abs(float(value)) < 1e9:
                self.tool("xppaut", "own.ode", "-silent")
                theirs = float((self.folder / "output.dat").read_text().split()[-1])
                self.assertAlmostEqual(float(value), theirs, None, text, 1e-6 * (1 + abs(theirs)))
                compared += 1
        self.assertGreater(compared, 35)

    def test_delays_and_histories(self):
        text = "par tau=1\nx'=-delay(x,tau)\n@ delay=1\n"
        held = text + "x(0)=1\n"
        self.assertAlmostEqual(self.last(held, "--set tau=0 --until 1")["x"], 0.36787944, 8)
        early, late = (self.last(held, f"--set tau=0.01 --until {time}")["x"] for time in (5, 6))
        self.assertAlmostEqual(math.log(late / early), -1.0101527, 7)
        self.assertAlmostEqual(self.last(text + "init x=1\n", "--until 3")["x"], -0.5, 8)
        self.assertAlmostEqual(self.last(held, "--set tau=50 --until 60")["x"], -9, 7)

    def test_what_is_not_supported_is_refused_by_name_and_line(self):
        for line, cause in (("markov z 2", "Markov"),
                            ("table f f.tab", "tables"), ("y(t)=int{exp(-t)#y}", "integral"),
                            ("global 0 x-1 {x=0}", "exactly 0"), ("0=x-1", "algebraic"),
                            ("y'=ran(1)", "random"), ("y'=delay(x,x)", "delay must be constant"),
                            ("par a=1/2", "plain number"), ("y[1..100000]'=0", "1000 elements"),
                            ("!b=b+1", "itself"), ("!b=f\nf=2", "takes “f” for 0"),
                            ("!b=c\n!c=d\n!d=e\n!e=1", "outdated"), ("!b=delay(x,1)", "delay in"),
                            ("y[1..70]'=0", "64 variables"), ("y'=x*not(x)", "misreads"),
                            ("v" + "é" * 50 + " y=1", "integral"),
                            ("y'=" + "(" * 900 + "1" + ")" * 900, "nest")):
            with self.subTest(line[:30]):
                name = self.write(f"x'=-x\n\n{line}\ndone\n")
                message = self.run_cli("simulate", name, status=2).stderr
                self.assertRegex(message, rf"own\.ode:3:\d+: .*{cause}")

    def test_files_as_people_save_them(self):
        clean = self.run_cli("simulate", [DIALECT]).stdout
        text = DIALECT.read_text("utf-8")
        for encoding, ending in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\r"),
                                 ("utf-8", " \t\n")):
            with self.subTest(encoding):
                (self.folder / "saved.ode").write_bytes(text.replace("\n", ending).encode(encoding))
                self.assertEqual(self.run_cli("simulate saved.ode").stdout, clean)

    def test_comments_in_any_code_page(self):
        clean = self.run_cli("simulate", [DIALECT]).stdout
        (self.folder / "saved.ode").write_bytes("# 捕食者、\n".encode("cp932") + DIALECT.read_bytes())
        self.assertEqual(self.run_cli("simulate saved.ode").stdout, clean)

    def test_conversion_changes_nothing(self):
        self.run_cli("convert", [DIALECT], "-o own.model")
        for model in ("own.model", [DATA / "format-1-functions.model"]):
            self.assertEqual(self.run_cli("simulate", model).stdout,
                             self.run_cli("simulate", [DIALECT]).stdout)

    def test_every_command_opens_them(self):
        name = self.write("par r=1,tau=1\nx'=r*x*(1-delay(x,tau))\nx(0)=0.5\n")
        self.assertIn("1.570796", self.run_cli("analyze", name).stdout)
        self.assertIn("1.570796", self.run_cli("sweep", name, "--vary tau=1:2:5 "
                                               "--json").stdout)
        self.run_cli("plot", name, "-o own.svg")
        self.assertIn("<svg", (self.folder / "own.svg").read_text())

    def test_xppaut_runs_exported_models_to_the_same_trajectory(self):
        for model in ("refuge --set tau1=0.5 --set tau2=1", "gestation --set tau=2", "allee",
                      "fear", "lotka", "rosenzweig", "hutchinson", "hastings", [DIALECT]):
            with self.subTest(model):
                self.run_cli("convert", model, "--until 4 -o out.ode")
                ours = self.rows("simulate", model, "--until 4 --samples 21")
                self.tool("xppaut", "out.ode", "-silent")
                output = self.folder / "output.dat"
                theirs = [list(map(float, line.split()))
                          for line in output.read_text().splitlines()[::100]]
                output.unlink()
                self.assertEqual(len(theirs), 21)
                for mine, other in zip(ours, theirs):
                    self.assertEqual(len(mine), len(other))
                    for a, b in zip(map(float, mine.values()), other):
                        self.assertAlmostEqual(a, b, delta=1e-4 * (1 + abs(b)))

    def test_what_xppaut_would_get_wrong_is_not_exported(self):
        for model, cause in (("fractional", "fractional"),
                             (self.write_model("state x = 1\nx' = besseli(0, x)"), "besseli")):
            self.assertIn(cause, self.run_cli("convert", model, "-o f.ode", status=2).stderr)
            self.assertFalse((self.folder / "f.ode").exists())


if __name__ == "__main__":
    unittest.main()
