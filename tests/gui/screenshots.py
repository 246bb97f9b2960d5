"""Makes the pictures in the manual: screenshots.py FOLDER"""
import subprocess
import sys
import tempfile
import time

from driver import App, xdotool


def shoot(name: str, size: str = "1340x730") -> None:
    xdotool("mousemove", 1360, 760)
    time.sleep(4)
    subprocess.run(["import", "-window", "root", "-crop", size + "+0+0", "+repage", "-strip",
                    f"{sys.argv[1]}/{name}.png"], check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        app = App(folder)
        try:
            app.focus("Refugia$")
            shoot("dynamics")
            app.choose("Scenario", 6)
            shoot("bifurcations")
            app.keys("ctrl+e")
            app.focus("^Export Figure$")
            app.click(app.find("^Phase portrait$", "check box"), 0.1)
            app.choose("Journal", 2)
            shoot("export", "1180x690")
        finally:
            app.kill()


if __name__ == "__main__":
    main()
