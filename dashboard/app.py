"""For `panel serve dashboard/app.py`."""

import kropdash

kropdash.page().servable()
