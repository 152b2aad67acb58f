"""What stands around the views: the sidebar, the tabs and the served page."""

from .._view_support.embeddable import Controls
from .dashboard import Dashboard
from .served import Site, Visit, page, waiting_page
