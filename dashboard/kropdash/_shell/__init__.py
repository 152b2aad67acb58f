"""What stands around the views: the sidebar, the tabs and the served page."""
