"""The pages of the site that are made by the product itself: the tour as one file, and saved views."""

import subprocess
import sys

import kropdash


def save_live_pages(views, site):
    """`views` has the link key of each view, by its page's path in the site."""
    for name, view in views.items():
        path = site / name
        path.parent.mkdir(exist_ok=True)
        if view == "tour":
            command = [sys.executable, "-m", "kropdash", "lessons", "--html", path]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        else:
            dashboard = kropdash.Dashboard(view=view)
            dashboard.save(path)
            dashboard.close()
