"""What stands around the views: the sidebar, the tabs and the served page."""

from .._widgets import Controls
from .dashboard import Dashboard
from .served import page, share_at

__all__ = ["Controls", "Dashboard", "page", "share_at"]
