"""Follows the manual's tour as a new user would, and takes its pictures.

screenshots.py FOLDER [PROGRAM]
"""
import subprocess
import sys
import tempfile
import time

from driver import BUILD, App, xdotool


def shoot(name, size="1340x730"):
    xdotool("mousemove", 1360, 760)
    time.sleep(4)
    subprocess.run(["import", "-window", "root", "-crop", size + "+0+0", "+repage", "-strip",
                    f"{sys.argv[1]}/{name}.png"], check=True)


def tour(app):
    shoot("dynamics")
    app.enter("^Exact value of m,", "0.98")
    app.expect("predator population dies out")
    shoot("extinction")
    app.click(app.find("^Reset m,"))
    app.enter("^Exact value of τ₂", "1")
    app.expect("cycle with period")
    shoot("cycles")
    app.keys("alt+3")
    shoot("bifurcations")
    app.choose_model("allee")
    time.sleep(1)
    app.keys("alt+5")
    shoot("basins")
    app.choose_model("prey refuge")
    app.choose("Scenario", 8)
    app.keys("alt+1", "ctrl+e")
    app.focus("^Export Figure$")
    app.keys("alt+g")
    app.choose("Journal", 2)
    app.keys("alt+p")
    shoot("export", "1180x690")
    app.keys("Escape")
    app.focus("Refugia$")
    app.choose_model("prey refuge")
    time.sleep(1)
    app.keys("alt+1", "ctrl+n")
    app.find("^Text of the model$")
    app.paste("dN/dt = r N (1 - N/K) - a N P/(1 + h N)\n"
              "dP/dt = b N P/(1 + h N) - m P\n"
              "K = 4, a = 1, b = 1, m = 0.5")
    app.expect("^no value yet$")
    shoot("editor")


def main():
    with tempfile.TemporaryDirectory() as folder:
        app = App(folder, program=sys.argv[2] if len(sys.argv) > 2 else BUILD / "src" / "refugia")
        try:
            app.focus("Refugia$")
            tour(app)
        finally:
            app.kill()


if __name__ == "__main__":
    main()
